// A stream in a field follows a flag in the same struct: its mode is chosen where the struct is made, and set where
// the flag or the stream changes. A stream that only appends is the same with no flag.
import { only } from '../../../model/collections.js';
import { type HeldEvent, MESSAGES, type Stream, type Test } from '../../native/flow/streams.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertBefore } from '../../native/rewrite/insertions.js';
import {
  commonTest,
  CREATED_BY_TEST,
  FOLLOWS_FLAG,
  type Strategy,
  TURNED_ON,
  writesOf,
} from '../../native/strategies/strategy.js';
import { callOf } from '../../native/syntax/calls.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';
import { statementInBlock } from '../../native/syntax/statements.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { isFixed } from '../flow/conditions.js';
import { appendModeFor, creationInAppendMode } from '../flow/creation-modes.js';
import { changesAt, flagsIn, meansSameAt, staleRead, throughBindings } from '../flow/flags.js';
import { creationOptionsOf, type Holder, innermostCarrier, isBinding } from '../flow/holders.js';
import { type Field, fieldAt, initialValueAt, mentionsOf } from '../modules/fields.js';
import { resultOfGetter } from '../modules/functions.js';
import { addToOptions, type Condition, conditionFor, runAfter, setting } from '../rewrite/mode-text.js';
import { bindingAt, bindingVisibleAt } from '../syntax/bindings.js';
import { isPure } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';

/** The test that the writes follow, and the field that each of its flags reads. */
interface Followed {
  readonly test: Test | undefined;
  readonly flags: ReadonlyMap<SyntaxNode, Field>;
}

/** One edit that gives a stream its mode. */
interface Step {
  readonly place: SyntaxNode;
  readonly setsProperty: boolean;
  readonly apply: (draft: Draft) => void;
}

const ownerOf = (mention: SyntaxNode): SyntaxNode => mention.parent?.child('value') ?? mention;

export const followFieldFlag: Strategy<Holder> = (stream) => {
  const field = stream.appender;
  if (!field || isBinding(field) || !field.is('field_declaration')) return undefined;
  if (!/^[\w:]+$/.test(field.child('type')?.text ?? '')) return new Obstacle(field, MESSAGES.notOwner);
  const isPlainBeforeMove = (event: HeldEvent<Holder>): boolean =>
    event.kind === 'write' && event.appends === false && isBinding(event.holder);
  const other = stream.events.find((event) =>
    event.holder === field
      ? event.kind === 'departure' || event.kind === 'inspection'
      : event.kind === 'write' && !isPlainBeforeMove(event),
  );
  if (other) return new Obstacle(other.at, MESSAGES.otherName);
  const writes = writesOf(stream, field, throughBindings);
  const followed = creationInAppendMode(stream) ?? commonFlags(field, writes);
  if (!followed || followed instanceof Obstacle) return followed;

  const arrivals = stream.all('creation', 'arrival').filter(({ holder }) => holder === field);
  const flagMentions = [...new Set(followed.flags.values())].map(mentionsOf);
  const hiddenAt = flagMentions.find((each) => each.hiddenAt)?.hiddenAt;
  if (hiddenAt) return new Obstacle(hiddenAt, MESSAGES.flagHidden);
  const mentions = [...flagMentions.flatMap(({ nodes }) => nodes), ...arrivals.map(({ at }) => at)];
  const changes = changesAt(
    mentions.flatMap((mention) => (initialValueAt(mention) ? [] : (mention.parent ?? []))),
    /\.get\(/.test(spellTest(followed, (flag) => flag.text)?.text ?? ''),
  );
  if (changes instanceof Obstacle) return changes;
  const [stale] = writes.flatMap(
    ({ at, appends }) =>
      (typeof appends === 'object' && staleRead(appends, at, changes, ownerOf(at).text)) || [],
  );
  if (stale) return stale;

  const steps: Step[] = [];
  for (const { at } of arrivals.filter((each) => initialValueAt(each.at))) {
    const step = stepForLiteral(at, followed, stream);
    if (step instanceof Obstacle) return step;
    if (step) steps.push(step);
  }
  for (const [statement, place] of changes) {
    const owner = place.child('value') ?? place;
    if (!isPure(owner) || statement.enclosing('closure_expression') || place.root !== field.root)
      return new Obstacle(place, MESSAGES.flagUnfollowed);
    const apply = (draft: Draft): void => {
      const mode = spellTest(
        followed,
        (flag) => `${owner.text}.${draft.quote(flag.child('field') ?? flag)}`,
        draft,
      );
      runAfter(
        draft,
        statement,
        setting(`${owner.text}.${field.child('name')?.text}`, mode ?? true, statement),
      );
    };
    steps.push({ place, setsProperty: true, apply });
  }
  const setsProperty = steps.some((step) => step.setsProperty);
  return {
    strategy: setsProperty ? 'set-property' : 'create-mode',
    message: !setsProperty ? CREATED_BY_TEST : followed.test ? FOLLOWS_FLAG : TURNED_ON,
    places: [field, ...steps.map(({ place }) => place)],
    apply: (draft) => steps.forEach((step) => step.apply(draft)),
  };
};

function commonFlags(
  field: Field,
  writes: readonly HeldEvent<Holder, 'write'>[],
): Followed | Obstacle | undefined {
  const owners = new Map(
    writes.flatMap(({ at, appends }) =>
      typeof appends === 'object' ? [[appends.node, ownerOf(at).text] as const] : [],
    ),
  );
  const keyOf = (node: SyntaxNode): string => compact(node).replaceAll(`${owners.get(node)}.`, '.');
  const test = commonTest(writes, (a, b) => keyOf(a) === keyOf(b));
  if (typeof test === 'boolean') return test ? { test: undefined, flags: new Map() } : undefined;
  if (test instanceof Obstacle) return test;
  const flags = new Map<SyntaxNode, Field>();
  for (const [node, owner] of owners) {
    const found = flagsIn(node, owner);
    if (found instanceof Obstacle) return found;
    for (const flag of found) {
      const declared = fieldAt(flag.child('field') ?? flag);
      const isShared = /&|\b(?:Rc|Arc|Atomic\w*|Mutex|RwLock|RefCell)\b/.test(
        declared?.child('type')?.text ?? '',
      );
      if (!declared || declared.parent !== field.parent || isShared)
        return new Obstacle(flag, MESSAGES.flagElsewhere);
      flags.set(flag, declared);
    }
  }
  return { test, flags };
}

/** The test as text, with each getter written out and each flag as `spell` gives it. */
function spellTest(
  { test, flags }: Followed,
  spell: (flag: SyntaxNode) => string,
  draft?: Draft,
): Condition | undefined {
  const render = (node: SyntaxNode): string => {
    if (flags.has(node)) return spell(node);
    const result = resultOfGetter(node);
    if (result)
      return result.is('binary_expression') && node !== test?.node ? `(${render(result)})` : render(result);
    if (draft && node.children.length === 0) return draft.quote(node);
    const { text } = sourceOf(node);
    const { rendered, end } = node.children.reduce(
      (sofar, child) => ({
        rendered: sofar.rendered + text.slice(sofar.end, child.start) + render(child),
        end: child.end,
      }),
      { rendered: '', end: node.start },
    );
    return rendered + text.slice(end, node.end);
  };
  return test && conditionFor(test, render(test.node).replace(/^Cell::new\((.*)\)\.get\(\)$/s, '$1'), draft);
}

/** Gives its first mode to the stream that `mention` puts in a struct's literal. Undefined if that mode is off. */
function stepForLiteral(
  mention: SyntaxNode,
  followed: Followed,
  stream: Stream<Holder>,
): Step | Obstacle | undefined {
  const unfit = new Obstacle(mention, MESSAGES.arrivesUnset);
  if (followed.test?.pattern && mention.root !== followed.test.node.root) return unfit;
  const initialisers = mention.enclosing('field_initializer_list')?.parts ?? [];
  const values = new Map<SyntaxNode, SyntaxNode>();
  for (const [flag, field] of followed.flags) {
    const name = initialisers
      .map((each) => each.child('field') ?? each.parts[0])
      .find((each) => each && fieldAt(each) === field);
    const value = name && initialValueAt(name);
    if (!value || !isPure(value) || (/default\(\)/.test(value.text) && field.child('type')?.text !== 'bool'))
      return unfit;
    values.set(flag, value);
  }
  const conditionWith = (draft?: Draft): Condition | undefined =>
    spellTest(
      followed,
      (flag) => {
        const value = values.get(flag) ?? flag;
        if (/::default\(\)$/.test(value.text)) return 'false';
        const text = draft?.quote(value) ?? value.text;
        return flag === followed.test?.node ||
          value.children.length === 0 ||
          value.is('field_expression', 'scoped_identifier') ||
          callOf(value)
          ? text
          : `(${text})`;
      },
      draft,
    );
  const initial = conditionWith();
  const constant =
    !initial ||
    (/^(?:true|false)$/.test(initial.text) ? (initial.text === 'true') !== initial.isNegated : undefined);
  if (constant === false) return undefined;
  const modeIn = (draft: Draft): Condition | undefined => (constant ? undefined : conditionWith(draft));

  const given = innermostCarrier(initialValueAt(mention) ?? mention);
  const local = bindingAt(given);
  const isUsedBefore = stream.events.some(
    ({ holder, kind }) => holder === local && (kind === 'write' || kind === 'inspection'),
  );
  const isMovedOnce =
    stream.events.filter(({ holder, kind }) => holder === local && kind === 'departure').length === 1;
  const options = creationOptionsOf(
    local?.origin && isFixed(local) && !isUsedBefore && isMovedOnce ? innermostCarrier(local.origin) : given,
  );
  const isSteady = (value: SyntaxNode): boolean =>
    !!options &&
    meansSameAt(value, options) &&
    (!local ||
      value.descendants().every((node) => !node.is('self') && [bindingAt(node) ?? []].flat().every(isFixed)));
  if (options && appendModeFor(options) && [...values.values()].every(isSteady)) {
    return {
      place: options,
      setsProperty: false,
      apply: (draft) => addToOptions(draft, options, modeIn(draft)),
    };
  }
  const statement = statementInBlock(mention);
  const isAlone = only(
    local?.mentions.filter(
      (each) => statement && each.start >= statement.start && each.end <= statement.end,
    ) ?? [],
  );
  const isReadable = statement && [...values.values()].every((value) => meansSameAt(value, statement));
  if (
    !statement ||
    !local ||
    !isAlone ||
    !isReadable ||
    given !== initialValueAt(mention) ||
    bindingVisibleAt(given.text, statement) !== local ||
    (!isMovedOnce && constant !== undefined) ||
    (isUsedBefore && !isMovedOnce)
  )
    return unfit;
  return {
    place: statement,
    setsProperty: true,
    apply: (draft) => insertBefore(draft, statement, [setting(given.text, modeIn(draft) ?? true, statement)]),
  };
}

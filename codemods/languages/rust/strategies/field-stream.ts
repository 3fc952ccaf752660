// A stream in a field follows a flag in the same struct: its mode is chosen where the struct is made, and set where
// the flag or the stream changes. A stream that only appends is the same with no flag.
import type { Draft } from '../../native/draft.js';
import { only } from '../../native/collections.js';
import { insertBefore } from '../../native/insertions.js';
import {
  commonTest,
  CREATED_BY_TEST,
  FOLLOWS_FLAG,
  type Strategy,
  TURNED_ON,
} from '../../native/strategies.js';
import type { HeldEvent, Stream, Test } from '../../native/streams.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { Obstacle } from '../../native/verdicts.js';
import { isFixed, resultOfGetter } from '../flow/conditions.js';
import { appendModeFor, creationInAppendMode } from '../flow/creation-modes.js';
import { changesAt, flagsIn, staleRead, throughBindings } from '../flow/flags.js';
import { creationOptionsOf, type Holder, innermostCarrier, isBinding } from '../flow/holders.js';
import { type Field, fieldAt, initialValueAt, mentionsOf } from '../modules/fields.js';
import { addToOptions, type Condition, runAfter, setting } from '../rewrite/mode-text.js';
import { bindingAt, bindingVisibleAt } from '../syntax/bindings.js';
import { callOf, compact, isPure, statementOf } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { meansSameAt } from './local-stream.js';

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
  const field = stream.all('write').find(({ appends }) => appends !== false)?.holder;
  if (!field || isBinding(field) || !field.is('field_declaration')) return undefined;
  if (!/^[\w:]+$/.test(field.child('type')?.text ?? ''))
    return new Obstacle(field, 'This does not own the stream alone.');
  const isPlainBeforeMove = (event: HeldEvent<Holder>): boolean =>
    event.kind === 'write' && event.appends === false && isBinding(event.holder);
  const other = stream.events.find((event) =>
    event.holder === field
      ? event.kind === 'departure' || event.kind === 'inspection'
      : event.kind === 'write' && !isPlainBeforeMove(event),
  );
  if (other) return new Obstacle(other.at, 'The same stream is used through another name here.');
  const writes = stream
    .all('write')
    .filter(({ holder }) => holder === field)
    .map((write) =>
      typeof write.appends === 'object' ? { ...write, appends: throughBindings(write.appends) } : write,
    );
  const followed = creationInAppendMode(stream) ?? commonFlags(field, writes);
  if (!followed || followed instanceof Obstacle) return followed;

  const arrivals = stream.all('creation', 'arrival').filter(({ holder }) => holder === field);
  const flagMentions = [...new Set(followed.flags.values())].map(mentionsOf);
  const hiddenAt = flagMentions.find((each) => each.hiddenAt)?.hiddenAt;
  if (hiddenAt) return new Obstacle(hiddenAt, 'The flag may be changed out of view here.');
  const mentions = [...flagMentions.flatMap(({ nodes }) => nodes), ...arrivals.map(({ at }) => at)];
  const changes = changesAt(
    mentions.flatMap((mention) => (initialValueAt(mention) ? [] : (mention.parent ?? []))),
  );
  if (changes instanceof Obstacle) return changes;
  const [stale] = writes.flatMap(
    ({ at, appends }) =>
      (typeof appends === 'object' && staleRead(appends.node, at, changes, ownerOf(at).text)) || [],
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
      return new Obstacle(place, 'The flag changes here, where the mode cannot follow it.');
    const apply = (draft: Draft): void => {
      const mode = conditionOf(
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
        return new Obstacle(flag, 'This condition is not kept in the same struct as the stream.');
      flags.set(flag, declared);
    }
  }
  return { test, flags };
}

/** The test as text, with each getter written out and each flag as `spell` gives it. */
function conditionOf(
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
  return (
    test && {
      text: render(test.node).replace(/^Cell::new\((.*)\)\.get\(\)$/s, '$1'),
      isNegated: test.isNegated,
    }
  );
}

/** Gives its first mode to the stream that `mention` puts in a struct's literal. Undefined if that mode is off. */
function stepForLiteral(
  mention: SyntaxNode,
  followed: Followed,
  stream: Stream<Holder>,
): Step | Obstacle | undefined {
  const unfit = new Obstacle(mention, 'The stream arrives here, where its mode cannot be set.');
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
    conditionOf(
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
    local?.value && isFixed(local) && !isUsedBefore && isMovedOnce ? innermostCarrier(local.value) : given,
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
  const statement = statementOf(mention);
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

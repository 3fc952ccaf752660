// The mode of a stream as it goes into a struct's literal: `File { stream, append }`.
import { MESSAGES, Stream } from '../../native/flow/streams.js';
import { Draft } from '../../native/rewrite/draft.js';
import { insertBefore } from '../../native/rewrite/insertions.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { statementInBlock } from '../../native/syntax/statements.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { isFixed } from '../flow/conditions.js';
import { appendModeFor } from '../flow/creation-modes.js';
import { meansSameAt } from '../flow/flags.js';
import { creationOptionsOf, type Holder, innermostCarrier } from '../flow/holders.js';
import { type Field, fieldAt, initialValueAt } from '../modules/fields.js';
import { addToOptions, type Condition, setting } from '../rewrite/mode-text.js';
import { bindingAt, bindingVisibleAt } from '../syntax/bindings.js';
import { isPure } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { type FieldTest, isSpellableAt, spellTest } from './field-test.js';

/** One edit that gives a stream its mode. */
export interface Step {
  readonly place: SyntaxNode;
  readonly setsProperty: boolean;
  readonly apply: (draft: Draft) => void;
}

/** Gives its first mode to the stream that `mention` puts in a literal. Undefined if that mode is off. */
export function firstModeAt(
  mention: SyntaxNode,
  followed: FieldTest,
  stream: Stream<Holder>,
): Step | Obstacle | undefined {
  const unfit = new Obstacle(mention, MESSAGES.arrivesUnset);
  const values = flagValuesAt(mention, followed);
  if (!values) return unfit;
  const conditionWith = (draft?: Draft): Condition | undefined =>
    spellTest(
      followed,
      (flag) => spellValue(values.get(flag) ?? flag, flag === followed.test?.node, draft),
      draft,
    );
  const initial = conditionWith();
  const isConstant = !initial || /^(?:true|false)$/.test(initial.text);
  if (initial && isConstant && (initial.text === 'true') === initial.isNegated) return undefined;
  if (!isConstant && !isSpellableAt(followed, mention)) return unfit;
  const modeIn = (draft: Draft): Condition | undefined => (isConstant ? undefined : conditionWith(draft));

  const given = innermostCarrier(initialValueAt(mention) ?? mention);
  const local = bindingAt(given);
  const kinds = stream.events.filter(({ holder }) => holder === local).map(({ kind }) => kind);
  const isUsedBefore = kinds.includes('write') || kinds.includes('inspection');
  const isMovedOnce = kinds.filter((kind) => kind === 'departure').length === 1;
  const isFresh = local?.origin && isFixed(local) && !isUsedBefore && isMovedOnce;
  const options = creationOptionsOf(isFresh ? innermostCarrier(local.origin) : given);
  const areReadableAt = (place: SyntaxNode): boolean =>
    [...values.values()].every((value) => meansSameAt(value, place));
  if (
    options &&
    appendModeFor(options) &&
    areReadableAt(options) &&
    ![...values].some(
      ([flag, value]) => value.start < options.start && isMovedInto(followed.flags.get(flag), value),
    ) &&
    (!local || [...values.values()].every(neverChanges))
  ) {
    return {
      place: options,
      setsProperty: false,
      apply: (draft) => addToOptions(draft, options, modeIn(draft)),
    };
  }

  // Otherwise the property is set on the local, just before the statement that moves it.
  const statement = statementInBlock(mention);
  if (!statement || !local || given !== initialValueAt(mention)) return unfit;
  const isOnlyMoved = local.mentions.filter((each) => contains(statement, each)).length === 1;
  const isSure = isMovedOnce || (!isConstant && !isUsedBefore);
  if (
    !isOnlyMoved ||
    !isSure ||
    !areReadableAt(statement) ||
    bindingVisibleAt(given.text, statement) !== local
  )
    return unfit;
  const apply = (draft: Draft): void =>
    insertBefore(draft, statement, [setting(given.text, modeIn(draft) ?? true, statement)]);
  return { place: statement, setsProperty: true, apply };
}

/** The value that the literal around `mention` gives each flag, if they can all be written a second time. */
function flagValuesAt(mention: SyntaxNode, { flags }: FieldTest): Map<SyntaxNode, SyntaxNode> | undefined {
  const names = (mention.enclosing('field_initializer_list')?.parts ?? []).flatMap(
    (each) => each.child('field') ?? each.parts[0] ?? [],
  );
  const values = new Map<SyntaxNode, SyntaxNode>();
  for (const [flag, field] of flags) {
    const name = names.find((each) => fieldAt(each) === field);
    const value = name && initialValueAt(name);
    if (!value || !isPure(value) || (/default\(\)/.test(value.text) && field.child('type')?.text !== 'bool'))
      return undefined;
    values.set(flag, value);
  }
  return values;
}

function spellValue(value: SyntaxNode, isWholeTest: boolean, draft?: Draft): string {
  if (/::default\(\)$/.test(value.text)) return 'false';
  const text = draft?.quote(value) ?? value.text;
  const bindsTightly =
    value.children.length === 0 || value.is('field_expression', 'scoped_identifier', 'call_expression');
  return isWholeTest || bindsTightly ? text : `(${text})`;
}

/** Whether `value` may be gone once it is given to `field`, whose type is not known to be `Copy`. */
function isMovedInto(field: Field | undefined, value: SyntaxNode): boolean {
  const type = field?.child('type')?.text ?? '';
  if (!field || value.is('scoped_identifier') || /^(?:bool|[ui](?:\d+|size))$|Flags$/.test(type))
    return false;
  const derivation = String.raw`\bCopy\b[^;{}]*\b(?:enum|struct)\s+${type}\b`;
  return !/^\w+$/.test(type) || !new RegExp(derivation).test(sourceOf(field).code);
}

const neverChanges = (value: SyntaxNode): boolean =>
  value.descendants().every((node) => !node.is('self') && [bindingAt(node) ?? []].flat().every(isFixed));

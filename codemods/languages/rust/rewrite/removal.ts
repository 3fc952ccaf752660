// Change 3 in one Rust file: the option's definitions go, and all that tested for it is folded.
import { only } from '../../../model/collections.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { type Constant, Folder, type FoldingRules } from '../../native/rewrite/folding.js';
import { callOn, callTaking } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import type { Span } from '../../native/syntax/spans.js';
import { DEFINITION } from '../../native/uses/verdicts.js';
import { functionsCalledBy, parameterFor } from '../modules/functions.js';
import { isPure, unwrap } from '../syntax/expressions.js';
import type { Source } from '../syntax/source.js';
import { judgeOtherUse } from '../uses/other-uses.js';
import { type Occurrence, occurrencesIn } from '../uses/uses.js';
import { declaredAt, removeImport, removeItem } from './unused.js';

/** `all()` and `from_bits(…)` may hold the option but do not name it, so they outlive it. */
export const namingsIn = (source: Source): Occurrence[] =>
  occurrencesIn(source).filter(
    (each) =>
      each.constant ??
      (!source.tokens.text(each).includes(':') && !source.tokens.after(each.end).startsWith('::')),
  );

export const defines = (source: Source): boolean =>
  namingsIn(source).some((each) => judgeOtherUse(source, each, false) === DEFINITION);

/** Drafts the removal, and gives the occurrences that stand in its way. */
export function removeOption(source: Source, draft: Draft): Span[] {
  const folder = new Folder(draft, rulesFor(draft));
  const refused = namingsIn(source).filter((occurrence) => {
    const name = source.nodeAt(occurrence.constant ?? occurrence);
    if (!name || !source.isSound(name)) return true;
    if (draft.isDropped(name)) return false;
    const path = name.parent?.is('scoped_identifier') ? name.parent : name;
    if (name.enclosing('use_declaration')) removeImport(draft, name);
    else if (name.parent?.is('token_tree'))
      return judgeOtherUse(source, occurrence, false) !== DEFINITION || !removeFromMacro(draft, source, name);
    else if (name.role === 'name' && name.parent?.is('const_item', 'static_item'))
      removeItem(draft, name.parent);
    else if (path.parent?.is('match_pattern') && path.role !== 'condition')
      draft.remove(path.parent.parent ?? path);
    else if (path.parent?.is('or_pattern') && path.parent.parts.length === 2)
      draft.keepOnly(path.parent, path.parent.parts.find((each) => each !== path) ?? path);
    else return !folder.fold(path);
    return false;
  });
  folder.foldLeftovers();
  return refused;
}

/** `const APPEND = …;` in `bitflags!`, or `ZX_STREAM_APPEND = …;` in a list of constants. */
function removeFromMacro(draft: Draft, source: Source, name: SyntaxNode): boolean {
  const tokens = name.parent?.children ?? [];
  const at = tokens.indexOf(name);
  const from =
    Math.max(
      0,
      tokens.findLastIndex(({ text }, index) => index < at && text === ';'),
    ) + 1;
  const to = tokens.findIndex(({ text }, index) => index > at && text === ';');
  const [first, last] = [tokens[from], tokens[to]];
  if (!first || !last) return false;
  draft.removeLines(source, { start: first.start, end: last.end });
  for (const token of tokens.slice(from, to)) draft.dropped.add(token);
  return true;
}

const withWrappers = (node: SyntaxNode): SyntaxNode =>
  node.parent?.is('parenthesized_expression', 'type_cast_expression') ? withWrappers(node.parent) : node;

/** Reduces a `match` on a constant to its arm, where the arm can stand in its place. */
function keepArm(draft: Draft, match: SyntaxNode, value: Constant): true | undefined {
  const arms = match.child('body')?.parts ?? [];
  const patterns = arms.map((arm) => arm.child('pattern')?.text ?? '');
  const spelled = value === 'zero' ? '0' : `${value}`;
  const index = patterns.findIndex((pattern) => pattern === spelled || pattern === '_');
  const kept = arms[index]?.child('value');
  const isPlain = patterns.slice(0, index).every((pattern) => /^(?:true|false|[1-9]\d*)$/.test(pattern));
  const statement = match.parent?.is('expression_statement') ? match.parent : match;
  const isLast = statement.parent?.is('block') && statement.parent.parts.at(-1) === statement;
  if (
    !kept ||
    !isPlain ||
    !(isLast || match.parent?.is('let_declaration') || (statement !== match && kept.is('block')))
  )
    return undefined;
  draft.keepOnly(match, match.parent?.is('let_declaration') ? unwrap(kept) : kept);
  return true;
}

const rulesFor = (draft: Draft): FoldingRules => ({
  declaredAt,
  isPure,
  // It is asked only of the operands of `&&` and `||`.
  isBoolean: () => true,
  isTruthValue: () => false,
  withWrappers,
  isInNamedMask: (node) => node.enclosing('const_item') !== undefined,
  literalOf: (node) =>
    node.is('boolean_literal') ? node.text === 'true' : /^0_?(?:u32)?$/.test(node.text) ? 'zero' : undefined,
  receiverOf(value) {
    const { parent } = value;
    const call = callTaking(value);
    const callee = call && only(functionsCalledBy(call));
    const isStored = value.role === 'value' || value.role === 'right';
    const stored = isStored
      ? (parent?.child('pattern') ?? parent?.child('name') ?? parent?.child('left'))
      : undefined;
    const target = call && callee ? parameterFor(callee, call, value)?.name : stored;
    return target && declaredAt(target);
  },
  spell(value, node) {
    if (typeof value === 'boolean') return `${value}`;
    const type = /([\w:]+)::APPEND\b(?!\.bits)/.exec(node.text)?.[1];
    return `${value === 'all' ? '!' : ''}${type ? `${type}::empty()` : '0'}`;
  },
  around(node, value) {
    const call = callTaking(node);
    const method = callOn(node);
    if (node.role === 'value' && node.parent?.is('match_expression'))
      return keepArm(draft, node.parent, value);
    if (method?.name === 'bits') return { nodes: [method.node], value };
    if (method) return false;
    // Every set of options contains the empty one, so the option may not just be written as that.
    if (call?.receiver && /^(?:contains|intersects)$/.test(call.name))
      return value === 'option' && isPure(call.receiver) && { nodes: [call.node], value: false };
    const isInContains =
      value === 'option' && node.parent?.operator === '|' && callTaking(node.parent)?.name === 'contains';
    return isInContains || node.enclosing('match_pattern') ? false : undefined;
  },
});

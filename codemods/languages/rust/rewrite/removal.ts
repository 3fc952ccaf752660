// Change 3 in one Rust file: the option's definitions go, and all that tested for it is folded.
import type { Draft } from '../../native/draft.js';
import { Folder, type FoldingRules } from '../../native/folding.js';
import { only } from '../../native/collections.js';
import type { Span } from '../../native/spans.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { DEFINITION } from '../../native/verdicts.js';
import { functionsCalledBy, parameterFor } from '../modules/functions.js';
import { callOn, callTaking, isPure } from '../syntax/expressions.js';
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
  const folder = new Folder(draft, RULES);
  const refused = namingsIn(source).filter((occurrence) => {
    const name = source.nodeAt(occurrence.constant ?? occurrence);
    if (!name || !source.isSound(name)) return true;
    if (draft.isDropped(name)) return false;
    if (name.enclosing('use_declaration')) removeImport(draft, name);
    else if (name.parent?.is('token_tree'))
      return judgeOtherUse(source, occurrence, false) !== DEFINITION || !removeFromMacro(draft, source, name);
    else if (name.role === 'name' && name.parent?.is('const_item', 'static_item'))
      removeItem(draft, name.parent);
    else return !folder.fold(name.parent?.is('scoped_identifier') ? name.parent : name);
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

const RULES: FoldingRules = {
  declaredAt,
  isPure,
  // It is asked only of the operands of `&&` and `||`.
  isBoolean: () => true,
  isTruthValue: () => false,
  literalOf: (node) =>
    node.is('boolean_literal') ? node.text === 'true' : /^0_?(?:u32)?$/.test(node.text) ? 'zero' : undefined,
  receiverOf(value) {
    const { parent } = value;
    const call = callTaking(value);
    const callee = call && only(functionsCalledBy(call));
    const target =
      call && callee
        ? parameterFor(callee, call, value)?.name
        : value.role === 'value' || value.role === 'right'
          ? (parent?.child('pattern') ?? parent?.child('name') ?? parent?.child('left'))
          : undefined;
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
    if (method?.name.text === 'bits') return { node: method.node, value };
    if (method) return false;
    // Every set of options contains the empty one, so the option may not just be written as that.
    if (call?.receiver && /^(?:contains|intersects)$/.test(call.name.text))
      return value === 'option' && isPure(call.receiver) && { node: call.node, value: false };
    const isInContains =
      value === 'option' &&
      node.parent?.operator === '|' &&
      callTaking(node.parent)?.name.text === 'contains';
    return isInContains || node.enclosing('match_pattern') ? false : undefined;
  },
};

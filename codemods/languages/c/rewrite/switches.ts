// Change 3 in a `switch`: on a value that was the option's bit, or with the option in a `case`.
import { keepStatements } from '../../native/rewrite/branches.js';
import type { Draft } from '../../native/rewrite/draft.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { isLoop, jumpsAway } from '../../native/syntax/statements.js';
import { withWrappers } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { valuesOf } from '../uses/values.js';

/** The `case` whose value is `node`, perhaps joined with more bits. */
export function caseWith(node: SyntaxNode): SyntaxNode | undefined {
  const { parent } = withWrappers(node);
  if (parent?.operator === '|') return caseWith(parent);
  return parent?.is('case_statement') ? parent : undefined;
}

const FALLTHROUGH = /(?:\[\[|__attribute__\s*\(\(|\b)[\w:]*fallthrough[\w\])]*\s*;\s*$/i;

/** The old value is then treated as any unknown one is. */
export function removeCase(draft: Draft, label: SyntaxNode): boolean {
  const cases = label.parent?.parts ?? [];
  const previous = cases.slice(0, cases.indexOf(label)).findLast((each) => !draft.isDropped(each));
  const isFallenInto = previous !== undefined && !jumpsAway(previous.parts.at(-1));
  const colon = label.children.find((each) => each.is(':'));
  if (!isFallenInto || !colon) {
    draft.remove(label);
    return true;
  }
  // A mark of falling through may only stand before a label.
  const source = sourceOf(label);
  const mark =
    colon.end < label.end ? FALLTHROUGH.exec(source.code.slice(previous.start, label.start)) : null;
  draft.removeLines(source, { start: mark ? previous.start + mark.index : label.start, end: colon.end });
  return true;
}

/** Reduces a `switch` on 0 to the statements that it runs. False if they cannot stand on their own. */
export function foldSwitchOnZero(draft: Draft, statement: SyntaxNode): boolean {
  const cases = statement.child('body')?.parts ?? [];
  const labelOf = (each: SyntaxNode): number | undefined => valuesOf(each.child('value'))?.[0];
  if (
    cases.some((each) => !each.is('case_statement') || (each.child('value') && labelOf(each) === undefined))
  )
    return false;
  const entry = cases.find((each) => labelOf(each) === 0) ?? cases.find((each) => !each.child('value'));
  const bodyOf = (each: SyntaxNode): SyntaxNode[] => each.parts.filter(({ role }) => role !== 'value');
  const [body = [], ...later] = cases
    .slice(entry ? cases.indexOf(entry) : cases.length)
    .map(bodyOf)
    .filter(({ length }) => length > 0);
  const last = body.at(-1);
  if (later.length > 0 && !jumpsAway(last)) return false;
  const kept = last?.is('break_statement') ? body.slice(0, -1) : body;
  const leavesSwitch = (node: SyntaxNode): boolean =>
    node.is('break_statement') &&
    node.ancestors().find((each) => isLoop(each) || each.is('switch_statement')) === statement;
  return (
    !kept.some((each) => each.descendants().some(leavesSwitch)) && keepStatements(draft, statement, kept)
  );
}

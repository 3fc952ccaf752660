// Branches that differed only in a write's options become one:
//   if (append) return write(APPEND); return write(0);   →   return write(0);
import { only } from '../../../model/collections.js';
import type { Appends } from '../flow/streams.js';
import { SyntaxNode } from '../syntax/node.js';
import { fileOf } from '../syntax/source-file.js';
import {
  BLOCKS,
  branchOf,
  CALLABLES,
  conditionOf,
  ifOf,
  IFS,
  jumpsAway,
  statementInBlock,
} from '../syntax/statements.js';
import { keepBranch } from './branches.js';
import { Draft } from './draft.js';

/** Joins the branches around the `options` of one stream's writes, which are all to pass none. */
export function joinTwinBranches(
  draft: Draft,
  options: readonly SyntaxNode[],
  truthOf: (condition: SyntaxNode) => Appends,
): void {
  const cleared = new Set(options);
  const textOf = (node: SyntaxNode): string => {
    if (cleared.has(node)) return 'options';
    const isWhole = node.children.length === 0 || node.type.endsWith('literal');
    return isWhole
      ? fileOf(node).text.slice(node.start, node.end)
      : node.children
          .filter(({ type }) => type !== ';')
          .map(textOf)
          .join(' ');
  };
  for (const match of new Set(options.flatMap((node) => node.enclosing('match_expression') ?? []))) {
    const arms = match.child('body')?.parts ?? [];
    const values = arms.flatMap((arm) => arm.child('value') ?? []);
    const [first] = values;
    const isNeedless =
      new Set(values.map(textOf)).size === 1 &&
      arms.slice(0, -1).every((arm) => truthOf(arm.child('pattern') ?? arm) !== undefined) &&
      /^(?:_|true|false|\w+(?:::\w+)+)$/.test(arms.at(-1)?.child('pattern')?.text ?? '');
    // As a statement, a `match` needs no semicolon, and a call would.
    const isValue =
      !match.parent?.is('expression_statement') ||
      match.parent.text.endsWith(';') ||
      [...match.parent.following()].length === 0;
    if (first?.is('call_expression', 'try_expression') && isNeedless && isValue) draft.keepOnly(match, first);
  }
  for (const choice of new Set(options.map((node) => node.enclosing(...IFS, 'conditional_expression')))) {
    const condition = choice && conditionOf(choice);
    if (!choice || !condition || draft.isDropped(choice) || truthOf(condition) === undefined) continue;
    const [taken, other] = [branchOf(choice, true), branchOf(choice, false)];
    const [next] = !other && jumpsAway(taken) ? (statementInBlock(choice)?.following() ?? []) : [];
    const isListed = ifOf(statementInBlock(choice)) === choice;
    const [first, second] = [taken, other ?? (isListed ? next : undefined)].map(onlyStatementOf);
    if (!first || !second) continue;
    // In Rust the last expression of a function is its result.
    const isResult =
      second ===
        choice
          .enclosing(...CALLABLES)
          ?.child('body')
          ?.parts.at(-1) && !second.text.endsWith(';');
    if (textOf(first) !== textOf(second) && !(isResult && textOf(first) === `return ${textOf(second)}`))
      continue;
    if (other && choice.is('conditional_expression')) draft.keepOnly(choice, other);
    else keepBranch(draft, choice, other);
  }
}

const onlyStatementOf = (branch: SyntaxNode | undefined): SyntaxNode | undefined =>
  branch?.is(...BLOCKS) ? only(branch.parts) : branch;

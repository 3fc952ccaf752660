// Blocks, branches and jumps, which the two grammars have under different names.
import { memoized, only } from '../../../model/collections.js';
import type { SyntaxNode } from './node.js';

export const BLOCKS = ['compound_statement', 'block'];
export const IFS = ['if_statement', 'if_expression'];
/** Code that does not run where it stands. */
export const CALLABLES = [
  'function_definition',
  'lambda_expression',
  'function_item',
  'closure_expression',
  'async_block',
];

export const isJump = ({ type }: SyntaxNode): boolean =>
  /^(?:return|goto|break|continue)_(?:statement|expression)$/.test(type);

export const isLoop = ({ type }: SyntaxNode): boolean => /^(?:for|while|do|loop)_/.test(type);

/** Whether the end of `statement` is never reached. */
export function jumpsAway(statement: SyntaxNode | undefined): boolean {
  if (statement?.is('expression_statement', ...BLOCKS)) return jumpsAway(statement.parts.at(-1));
  return statement !== undefined && isJump(statement);
}

/** The statement of the innermost block that holds `node`. */
export function statementInBlock(node: SyntaxNode): SyntaxNode | undefined {
  const block = node.enclosing(...BLOCKS);
  return block && node.within(block);
}

/** The `if` that `statement` is. In Rust it is an expression inside the statement. */
export function ifOf(statement: SyntaxNode | undefined): SyntaxNode | undefined {
  const inner = statement?.is('expression_statement') ? statement.parts[0] : statement;
  return inner?.is(...IFS) ? inner : undefined;
}

/** The condition of an `if` or a `?:`, unless a declaration comes with it. */
export function conditionOf(choice: SyntaxNode): SyntaxNode | undefined {
  const condition = choice.child('condition');
  return condition?.is('condition_clause') ? only(condition.parts) : condition;
}

/** What an `if` or a `?:` does when its condition is `truth`. */
export function branchOf(choice: SyntaxNode, truth: boolean): SyntaxNode | undefined {
  const branch = choice.child(truth ? 'consequence' : 'alternative');
  return branch?.is('else_clause') ? branch.parts[0] : branch;
}

/** Whether `node` runs whenever `statement` does. */
export function runsWith(node: SyntaxNode, statement: SyntaxNode): boolean {
  for (let inner = node; inner !== statement && inner.parent; inner = inner.parent) {
    const isSkippable = inner.role === 'right' && /^(?:&&|\|\|)$/.test(inner.parent.operator ?? '');
    if (isSkippable || ['consequence', 'alternative', 'body'].includes(inner.role ?? '')) return false;
  }
  return true;
}

export const labelsIn = memoized((scope: SyntaxNode) =>
  scope.descendants().filter((node) => node.is('labeled_statement')),
);

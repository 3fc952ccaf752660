import type { SyntaxNode } from '../../native/syntax.js';

const KEEPS_VALUE = /^(?:unwrap|expect|map_err|inspect_err|context|with_context)$/;
const NEVER_RETURNS = /^(?:panic|unreachable|todo|unimplemented|bail)$/;

/** The `Result` that `expression` can only give the value of, through `?`, `unwrap`, `match` and their like. */
export function resultBehind(expression: SyntaxNode): SyntaxNode {
  const inner = operandOf(expression);
  return inner ? resultBehind(inner) : expression;
}

function operandOf(node: SyntaxNode): SyntaxNode | undefined {
  if (node.is('try_expression')) return node.parts[0];
  if (node.is('match_expression')) {
    return codeIn(node.child('body')).every(keepsValueOrLeaves) ? node.child('value') : undefined;
  }
  const callee = node.is('call_expression') ? node.child('function') : undefined;
  const method = callee?.child('field')?.text ?? '';
  const hasNoFallback = method === 'unwrap_or_else' && codeIn(node.child('arguments')).every(onlyPanics);
  return KEEPS_VALUE.test(method) || hasNoFallback ? callee?.child('value') : undefined;
}

/** The parts of `node` other than comments. */
export function codeIn(node: SyntaxNode | undefined): SyntaxNode[] {
  return node?.parts.filter(({ type }) => !type.endsWith('comment')) ?? [];
}

function keepsValueOrLeaves(arm: SyntaxNode): boolean {
  const value = arm.child('value');
  const pattern = arm.child('pattern')?.text ?? '';
  return pattern === `Ok(${value?.text})` || (/^(?:Err\(|_$)/.test(pattern) && leaves(value));
}

/** In a closure, `return` gives a value. */
function onlyPanics(closure: SyntaxNode): boolean {
  return leaves(closure.child('body')) && !closure.descendants().some((node) => node.is('return_expression'));
}

function leaves(node: SyntaxNode | undefined): boolean {
  if (!node) return false;
  if (node.is('block', 'expression_statement'))
    return !node.parts[0]?.is('label') && leaves(codeIn(node).at(-1));
  if (node.is('macro_invocation')) return NEVER_RETURNS.test(node.child('macro')?.text ?? '');
  return node.is('return_expression', 'break_expression', 'continue_expression');
}

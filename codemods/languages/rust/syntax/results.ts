import type { SyntaxNode } from '../../native/syntax/node.js';

const KEEPS_VALUE = /^(?:unwrap|expect|map_err|inspect_err|context|with_context)$/;
const NEVER_RETURNS = /^(?:panic|unreachable|todo|unimplemented|bail)!/;

/** The `Result` that `node` can only give the value of, through `?`, `unwrap`, `match` or their like. */
export function operandOf(node: SyntaxNode): SyntaxNode | undefined {
  if (node.is('try_expression')) return node.parts[0];
  if (node.is('match_expression')) {
    return (node.child('body')?.parts ?? []).every(keepsValueOrLeaves) ? node.child('value') : undefined;
  }
  const callee = node.is('call_expression') ? node.child('function') : undefined;
  const method = callee?.child('field')?.text ?? '';
  const hasNoFallback =
    method === 'unwrap_or_else' && (node.child('arguments')?.parts ?? []).every(onlyPanics);
  return KEEPS_VALUE.test(method) || hasNoFallback ? callee?.child('value') : undefined;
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
    return !node.parts[0]?.is('label') && leaves(node.parts.at(-1));
  if (node.is('macro_invocation', 'call_expression')) return NEVER_RETURNS.test(node.text);
  return node.is('return_expression', 'break_expression', 'continue_expression');
}

import { only } from '../../native/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { sourceOf } from './source.js';

export interface Call {
  readonly node: SyntaxNode;
  /** The last name of the callee: `write` in `self.stream.write`, `create` in `Stream::create`. */
  readonly name: SyntaxNode;
  readonly receiver: SyntaxNode | undefined;
  readonly args: readonly SyntaxNode[];
  readonly isMacro: boolean;
}

export function callOf(node: SyntaxNode | undefined): Call | undefined {
  const callee = node?.is('call_expression') ? node.child('function') : undefined;
  if (!node || !callee) return undefined;
  const name = callee.child('field') ?? callee.child('name') ?? callee;
  const receiver = callee.is('field_expression') ? callee.child('value') : undefined;
  return {
    node,
    name,
    receiver,
    args: node.child('arguments')?.parts ?? [],
    isMacro: sourceOf(node).code[callee.end] === '!',
  };
}

/** The call that `node` is an argument of. */
export const callTaking = (node: SyntaxNode): Call | undefined =>
  node.parent?.is('arguments') ? callOf(node.parent.parent) : undefined;

/** The call of a method on `node`. */
export function callOn(node: SyntaxNode): Call | undefined {
  const call = callOf(node.parent?.parent);
  return call?.receiver === node ? call : undefined;
}

/** The call that `name` names the function or method of. */
export function callNamedBy(name: SyntaxNode): Call | undefined {
  return [callOf(name.parent), callOf(name.parent?.parent)].find((call) => call?.name === name);
}

/** `node` without the parentheses or braces around a single value. */
export function unwrap(node: SyntaxNode): SyntaxNode {
  const inner = node.is('parenthesized_expression', 'block', 'else_clause') ? only(node.parts) : undefined;
  const isValue =
    inner && (!inner.is('expression_statement') || !inner.text.endsWith(';')) && !inner.is('let_declaration');
  return isValue ? unwrap(inner.is('expression_statement') ? (inner.parts[0] ?? inner) : inner) : node;
}

export const compact = (node: SyntaxNode | undefined): string => node?.text.replace(/\s+/g, '') ?? '';

/** Methods that only read their receiver. */
export const READS_ONLY = /^(?:contains|intersects|bits|is_\w+|len|get|clone|empty|default|union)$/;

const EFFECTS = [
  'assignment_expression',
  'compound_assignment_expr',
  'macro_invocation',
  'try_expression',
  'await_expression',
  'return_expression',
  'break_expression',
  'continue_expression',
];

/** Whether leaving `expression` out changes nothing. */
export function isPure(expression: SyntaxNode): boolean {
  return expression.descendants().every((node) => {
    const call = callOf(node);
    return call
      ? READS_ONLY.test(call.name.text) || /^(?:Cell::new|Some)$/.test(compact(node.child('function')))
      : !node.is(...EFFECTS);
  });
}

/** The name of the type whose `impl` holds `node`. */
export const selfTypeAt = (node: SyntaxNode): string | undefined =>
  /(\w+)(?:<.*)?$/s.exec(node.enclosing('impl_item')?.child('type')?.text.replace(/<.*/s, '') ?? '')?.[1];

/** The statement of a block that holds `node`. */
export function statementOf(node: SyntaxNode): SyntaxNode | undefined {
  const block = node.enclosing('block');
  return block && node.within(block);
}

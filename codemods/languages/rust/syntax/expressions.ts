import { only } from '../../../model/collections.js';
import { type Call, callOf } from '../../native/syntax/calls.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';
import { sourceOf } from './source.js';

/** A plain macro is parsed as a call. */
export const isMacroCall = ({ nameNode }: Call): boolean => sourceOf(nameNode).code[nameNode.end] === '!';

/** `node` without the parentheses or braces around a single value. */
export function unwrap(node: SyntaxNode): SyntaxNode {
  const inner = node.is('parenthesized_expression', 'block', 'else_clause') ? only(node.parts) : undefined;
  const isValue =
    inner && (!inner.is('expression_statement') || !inner.text.endsWith(';')) && !inner.is('let_declaration');
  return isValue ? unwrap(inner.is('expression_statement') ? (inner.parts[0] ?? inner) : inner) : node;
}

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
      ? READS_ONLY.test(call.name) || /^(?:Cell::new|Some)$/.test(compact(node.child('function')))
      : !node.is(...EFFECTS);
  });
}

/** The name of the type whose `impl` holds `node`. */
export const selfTypeAt = (node: SyntaxNode): string | undefined =>
  /(\w+)(?:<.*)?$/s.exec(node.enclosing('impl_item')?.child('type')?.text.replace(/<.*/s, '') ?? '')?.[1];

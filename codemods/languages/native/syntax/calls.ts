import type { SyntaxNode } from './node.js';

export interface Call {
  readonly node: SyntaxNode;
  /** The last name of the callee: `writev` in `stream_.writev`, `create` in `zx::stream::create`. */
  readonly name: string;
  readonly nameNode: SyntaxNode;
  readonly receiver: SyntaxNode | undefined;
  readonly args: readonly SyntaxNode[];
}

/** The name that an expression or declarator ends in, leaving aside qualifiers, owners and template arguments. */
export function lastNameOf(node: SyntaxNode): SyntaxNode {
  const inner = node.child('field') ?? node.child('name');
  return inner ? lastNameOf(inner) : node;
}

export function callOf(node: SyntaxNode | undefined): Call | undefined {
  const callee = node?.is('call_expression') ? node.child('function') : undefined;
  if (!node || !callee) return undefined;
  const nameNode = lastNameOf(callee);
  const receiver = callee.is('field_expression') ? callee.parts[0] : undefined;
  return { node, name: nameNode.text, nameNode, receiver, args: node.child('arguments')?.parts ?? [] };
}

/** The call that `node` is an argument of. */
export function callTaking(node: SyntaxNode): Call | undefined {
  return node.parent?.role === 'arguments' ? callOf(node.parent.parent) : undefined;
}

/** The call that `name` names the function or method of. */
export function callNamedBy(name: SyntaxNode): Call | undefined {
  let callee = name;
  while (callee.parent && (callee.role === 'name' || callee.role === 'field')) callee = callee.parent;
  return callee.role === 'function' ? callOf(callee.parent) : undefined;
}

/** The call of a method on `node`. */
export function callOn(node: SyntaxNode): Call | undefined {
  const call = callOf(node.parent?.parent);
  return call?.receiver === node ? call : undefined;
}

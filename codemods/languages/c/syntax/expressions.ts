import { only } from '../../native/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';

const INTEGER_TYPE =
  /^(?:(?:const|unsigned|signed|short|long|int|(?:std::)?u?int\d+_t|size_t|zx_\w+_t)\b\s*)+$/;

export const isIntegerType = (type: string | undefined): boolean => INTEGER_TYPE.test(type ?? '');

/** Text without white space, for comparing qualified names. */
export const compact = (node: SyntaxNode | undefined): string => node?.text.replace(/\s+/g, '') ?? '';

/** The value of an integer literal. */
export function integerOf(text: string): number | undefined {
  const [, sign, digits] = /^(-?)(0x[\da-f]+|0b[01]+|\d+)[ulz]*$/i.exec(text.replaceAll("'", '')) ?? [];
  return digits === undefined
    ? undefined
    : ((sign ? -1 : 1) * Number(digits.replace(/^0(?=\d)/, '0o'))) >>> 0;
}

export interface Call {
  readonly node: SyntaxNode;
  /** The last name of the callee: `writev` in `stream_.writev`, `create` in `zx::stream::create`. */
  readonly name: string;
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
  const receiver = callee.is('field_expression') ? callee.child('argument') : undefined;
  return { node, name: lastNameOf(callee).text, receiver, args: node.child('arguments')?.parts ?? [] };
}

/** The call that `node` is an argument of. */
export function callTaking(node: SyntaxNode): Call | undefined {
  return node.parent?.is('argument_list') ? callOf(node.parent.parent) : undefined;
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

/** The operand of parentheses, of an initialiser's brackets around one value, or of a cast to an integer. */
export function wrappedBy(node: SyntaxNode): SyntaxNode | undefined {
  if (node.is('parenthesized_expression', 'initializer_list')) return only(node.parts);
  if (node.is('argument_list')) return node.parent?.is('init_declarator') ? only(node.parts) : undefined;
  if (node.is('cast_expression', 'compound_literal_expression')) {
    return isIntegerType(node.child('type')?.text) ? node.child('value') : undefined;
  }
  // The grammar cannot tell `(type)(value)` from a call.
  const type = node.child('function')?.text.replace(/^static_cast\s*<(.*)>$|^\((.*)\)$/, '$1$2');
  return isIntegerType(type) ? only(callOf(node)?.args ?? []) : undefined;
}

export function unwrap(node: SyntaxNode): SyntaxNode {
  const inner = wrappedBy(node);
  return inner ? unwrap(inner) : node;
}

/** The outermost expression that only wraps `node`. */
export function withWrappers(node: SyntaxNode): SyntaxNode {
  const outer = callTaking(node)?.node ?? node.parent;
  return outer && wrappedBy(outer) === node ? withWrappers(outer) : node;
}

const TAKES_TRUTH =
  /^(?:(?:un)?likely|bool|static_cast<bool>|assert|(?:ZX_)?(?:DEBUG_)?ASSERT(?:_MSG)?|(?:ASSERT|EXPECT)_(?:TRUE|FALSE))$/;

/** Whether all that is taken from `node` is a truth value, or nothing. */
export function isOnlyTested(node: SyntaxNode): boolean {
  const { parent } = node;
  if (!parent) return false;
  // GNU's `a ?: b` gives `a` itself.
  if (parent.is('conditional_expression')) return node.role === 'condition' && !!parent.child('consequence');
  if (node.role === 'condition' || parent.is('condition_clause')) return true;
  if (parent.is('cast_expression')) return /^(?:void|bool)$/.test(compact(parent.child('type')));
  const call = callTaking(node);
  if (call) return call.args[0] === node && TAKES_TRUTH.test(compact(call.node.child('function')));
  return isTest(parent);
}

/** `<` and `>` are left out, since they may be the brackets of a template. */
export function isTest(node: SyntaxNode): boolean {
  return (
    node.is('binary_expression', 'unary_expression') && /^(?:!|[!=]=|&&|\|\|)$/.test(node.operator ?? '')
  );
}

import { only } from '../../../model/collections.js';
import { callOf, callTaking } from '../../native/syntax/calls.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';

const INTEGER_TYPE =
  /^(?:(?:const|unsigned|signed|short|long|int|(?:std::)?u?int\d+_t|size_t|zx_\w+_t)\b\s*)+$/;

export const isIntegerType = (type: string | undefined): boolean => INTEGER_TYPE.test(type ?? '');

/** The value of an integer literal. */
export function integerOf(text: string): number | undefined {
  const [, sign, digits] = /^(-?)(0x[\da-f]+|0b[01]+|\d+)[ulz]*$/i.exec(text.replaceAll("'", '')) ?? [];
  return digits === undefined
    ? undefined
    : ((sign ? -1 : 1) * Number(digits.replace(/^0(?=\d)/, '0o'))) >>> 0;
}

/** The operand of parentheses, of an initialiser's brackets around one value, or of a cast to an integer. */
export function wrappedBy(node: SyntaxNode): SyntaxNode | undefined {
  if (node.is('parenthesized_expression', 'initializer_list')) return only(node.parts);
  if (node.is('argument_list'))
    return node.parent?.is('init_declarator', 'field_initializer') ? only(node.parts) : undefined;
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

/** The assignment to `node`, if that is a statement of its own. */
export function assignmentTo({ role, parent }: SyntaxNode): SyntaxNode | undefined {
  const isAssigned = role === 'left' && parent?.is('assignment_expression');
  return isAssigned && parent?.parent?.is('expression_statement') ? parent : undefined;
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

import { memoizedWithCycles } from '../../../model/collections.js';
import { type Call, callOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { functionsNamed } from '../modules/calls.js';
import { resultsOfGetter } from '../modules/getters.js';
import { unitAt } from '../modules/unit.js';
import { wrappedBy } from '../syntax/expressions.js';

export const PURE_CALL =
  /^(?:get|value|at|front|back|borrow|data|size|length|empty|min|max|c_str|strlen|countof|unowned_stream|(?:un)?likely|\w+_cast)$/;
const EFFECTS = [
  'assignment_expression',
  'update_expression',
  'new_expression',
  'delete_expression',
  'co_await_expression',
];

/** Calls into the kernel, the C library and the test macros, none of which calls back into the program. */
const OUTWARD_CALL =
  /^(?:_?zx_\w+|create|writev(?:_at)?|readv(?:_at)?|seek|is_valid|mem(?:cpy|set|move|cmp)|str\w+|\w*printf|f?puts|move|assert|(?:ZX_)?(?:DEBUG_)?ASSERT\w*|EXPECT_\w+)$/;

const callsGetter = memoizedWithCycles(
  () => false,
  (call: SyntaxNode): boolean => resultsOfGetter(call)?.every(isPure) ?? false,
);

/** The name says so, unless it is that of a function of the program's own. */
const isStandardRead = ({ name, node }: Call): boolean =>
  PURE_CALL.test(name) &&
  !(node.child('function')?.is('identifier') && functionsNamed(unitAt(node), name).length > 0);

/** `Guard guard(this);` */
const lendsSelf = (node: SyntaxNode): boolean =>
  node.is('argument_list', 'initializer_list') &&
  node.role === 'value' &&
  node.parts.some((part) => part.is('this'));

/** Whether evaluating `node` itself, leaving aside its parts, may change something. */
export function hasEffect(node: SyntaxNode): boolean {
  const call = callOf(node);
  return call ? !isStandardRead(call) && !wrappedBy(node) && !callsGetter(node) : node.is(...EFFECTS);
}

export const isPure = (expression: SyntaxNode): boolean => !expression.descendants().some(hasEffect);

/** Whether `node` calls code of the program, which may do anything to what it can reach. */
export function callsProgram(node: SyntaxNode): boolean {
  const call = callOf(node);
  return call
    ? !OUTWARD_CALL.test(call.name) && hasEffect(node)
    : node.is('new_expression', 'delete_expression', 'co_await_expression') || lendsSelf(node);
}

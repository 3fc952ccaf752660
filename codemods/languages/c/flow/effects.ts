import { memoized, only } from '../../native/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { functionsNamed } from '../modules/calls.js';
import { memberAt, ownerAt } from '../modules/members.js';
import { unitAt } from '../modules/unit.js';
import { classOf, isMarked } from '../syntax/declarations.js';
import { callOf, lastNameOf, wrappedBy } from '../syntax/expressions.js';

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

/** What the getters that `call` may run return; undefined if it may run anything else. */
export function resultsOfGetter(call: SyntaxNode): SyntaxNode[] | undefined {
  const name = lastNameOf(call.child('function') ?? call);
  const member = ownerAt(name) ? undefined : memberAt(name);
  const inClass = member?.owner && member.declarations.every(({ owner }) => owner.child('body'));
  const declarations = inClass
    ? member.declarations
    : functionsNamed(unitAt(call), name.text).filter(
        (each) => !member?.owner || classOf(each.name) === classOf(member.declarations[0].name),
      );
  const bodies = declarations.flatMap(({ owner }) => owner.child('body') ?? []);
  if (bodies.length === 0 || declarations.some(({ owner }) => isMarked(owner, 'virtual'))) return undefined;
  const results = bodies.map((body) => {
    const statement = only(body.parts);
    return statement?.is('return_statement') && !statement.isBroken ? statement.parts[0] : undefined;
  });
  return results.every((result) => result !== undefined) ? results : undefined;
}

const visiting = new Set<SyntaxNode>();

const callsGetter = memoized((call: SyntaxNode): boolean => {
  if (visiting.has(call)) return false;
  visiting.add(call);
  try {
    return resultsOfGetter(call)?.every(isPure) ?? false;
  } finally {
    visiting.delete(call);
  }
});

/** Whether evaluating `node` itself, leaving aside its parts, may change something. */
export function hasEffect(node: SyntaxNode): boolean {
  const call = callOf(node);
  return call ? !PURE_CALL.test(call.name) && !wrappedBy(node) && !callsGetter(node) : node.is(...EFFECTS);
}

export const isPure = (expression: SyntaxNode): boolean => !expression.descendants().some(hasEffect);

/** Whether `node` calls code of the program, which may do anything to what it can reach. */
export function callsProgram(node: SyntaxNode): boolean {
  const call = callOf(node);
  return call
    ? !OUTWARD_CALL.test(call.name) && hasEffect(node)
    : node.is('new_expression', 'delete_expression', 'co_await_expression');
}

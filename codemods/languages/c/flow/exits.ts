// The ways in which a statement can keep the next from running, and leave its object to be used again.
import { memoized } from '../../../model/collections.js';
import { callOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { isJump } from '../../native/syntax/statements.js';
import type { Member } from '../modules/members.js';
import { unitAt } from '../modules/unit.js';
import { sourceOf } from '../syntax/source.js';
import { callsProgram } from './effects.js';

/** A macro that is out of view is taken to jump only if its name says so. */
const JUMPING_MACRO = /^(?:[A-Z\d_]*_)?(?:RETURN|GOTO|TRY|BAIL|THROW)(?:_[A-Z\d_]*)?$/;

/** Whether a file that knows of the object with `stream` catches exceptions. */
const mayOutliveException = memoized(
  ({ declarations: [{ name }] }: Member): boolean =>
    unitAt(name).sources.find(/\bcatch\s*\(/, sourceOf(name)).length > 0,
);

export function mayLeave(statement: SyntaxNode, stream: Member): boolean {
  return statement.descendants().some((node) => {
    if (isJump(node) || node.is('throw_statement', 'co_return_statement')) return true;
    if (!callsProgram(node)) return false;
    const name = callOf(node)?.name ?? '';
    return (
      JUMPING_MACRO.test(name) ||
      unitAt(node)
        .macrosNamed(name)
        .some(({ body }) => /\b(?:return|goto|throw)\b/.test(body)) ||
      (!sourceOf(node).isC && mayOutliveException(stream))
    );
  });
}

import { ts } from 'ts-morph';

import type { Facts } from '../facts/facts.js';
import type { Condition } from '../facts/options.js';
import type { Slots } from '../facts/slots.js';
import type { Constant } from '../flow/values.js';
import { isOperation, unwrap } from '../syntax/nodes.js';

const Kind = ts.SyntaxKind;

/** The one name or field that `statement` gives a value, and that value. */
function assignmentIn(statement: ts.Node): { target: ts.Node; value?: ts.Expression } | undefined {
  if (ts.isVariableStatement(statement)) {
    const [only, ...others] = statement.declarationList.declarations;
    return only && others.length === 0 ? { target: only.name, value: only.initializer } : undefined;
  }
  const change = ts.isExpressionStatement(statement) ? unwrap(statement.expression) : undefined;
  return change && isOperation(change, Kind.EqualsToken)
    ? { target: unwrap(change.left), value: change.right }
    : undefined;
}

/**
 * What `state === CONSTANT` comes to just after `statement` gave `state` a constant. The compiler knows that too, and
 * rejects the comparison there.
 */
export function appendsAfter(
  { flow }: Facts,
  slots: Slots,
  { test, appendsWhen }: Condition,
  statement: ts.Node,
): boolean | undefined {
  const constantOf = (node: ts.Expression | undefined): Constant | undefined => {
    const [only, ...others] = node ? flow.valuesOf(node) : [];
    return only?.kind === 'constant' && others.length === 0 ? only : undefined;
  };
  const comparison = unwrap(test);
  const assignment = assignmentIn(statement);
  if (
    !assignment ||
    !isOperation(comparison, Kind.EqualsEqualsEqualsToken, Kind.ExclamationEqualsEqualsToken)
  )
    return undefined;
  const { left, right, operatorToken } = comparison;
  const slot = slots.of(assignment.target);
  const other = slots.of(unwrap(left)) === slot ? right : slots.of(unwrap(right)) === slot ? left : undefined;
  const [given, wanted] = [constantOf(assignment.value), constantOf(other)];
  if (!slot || !given || !wanted) return undefined;
  const isTrue = (given.value === wanted.value) === (operatorToken.kind === Kind.EqualsEqualsEqualsToken);
  return isTrue === (appendsWhen === 'true');
}

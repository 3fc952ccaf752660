// Works a condition out where its flag has just been given a constant, so that the mode is set to `true` or
// `false`.
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import type { Condition } from '../facts/options.js';
import type { Flow } from '../flow/flow.js';
import type { Constant } from '../flow/values.js';
import { fieldOfThis, isOperation, unwrap } from '../syntax/nodes.js';
import { bindingOf, isFixed } from '../syntax/scopes.js';

const Kind = ts.SyntaxKind;

/**
 * A literal, or a module's constant. A parameter does not count even if all callers pass one value: more may
 * come.
 */
function isSpeltAsConstant(node: ts.Expression): boolean {
  if (ts.isPropertyAccessExpression(node)) return isSpeltAsConstant(node.expression);
  const binding = bindingOf(node);
  if (binding) return ts.isSourceFile(binding.scope) && isFixed(binding);
  return ts.isLiteralExpression(node) || node.kind === Kind.TrueKeyword || node.kind === Kind.FalseKeyword;
}

export function constantOf(flow: Flow, node: ts.Expression | undefined): Constant | undefined {
  const [only, ...others] = node && isSpeltAsConstant(unwrap(node)) ? flow.valuesOf(node) : [];
  return only?.kind === 'constant' && others.length === 0 ? only : undefined;
}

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
 * Whether the condition says to append just after `statement`, if that gives the flag a constant. To repeat
 * the test would not compile: after `state = 'idle'`, the compiler rejects `state === 'append'`.
 */
export function appendsAfter(
  { flow }: Facts,
  { test, equals, appendsWhen }: Condition,
  statement: ts.Node,
): boolean | undefined {
  const assignment = assignmentIn(statement);
  const given = constantOf(flow, assignment?.value);
  if (!assignment || !given) return undefined;
  const isTarget = (node: ts.Expression): boolean =>
    bindingOf(assignment.target)
      ? bindingOf(unwrap(node)) === bindingOf(assignment.target)
      : fieldOfThis(unwrap(node)) !== undefined &&
        fieldOfThis(unwrap(node)) === fieldOfThis(assignment.target);
  const evaluate = (node: ts.Expression): boolean | undefined => {
    const inner = unwrap(node);
    // A member keeps its name in the statement, since the compiler complains of one that is never read.
    if (ts.isIdentifier(inner) && isTarget(inner)) return Boolean(given.value);
    if (!ts.isBinaryExpression(inner)) return undefined;
    const { left, right } = inner;
    const operator = inner.operatorToken.getText();
    if (operator === '||' || operator === '&&') {
      const first = evaluate(left);
      return first === undefined || first === (operator === '||') ? first : evaluate(right);
    }
    if (!/^[=!]==?$/.test(operator)) return undefined;
    const wanted = constantOf(flow, isTarget(left) ? right : isTarget(right) ? left : undefined);
    // Between values of one type, loose and strict comparison agree.
    return wanted && typeof wanted.value === typeof given.value
      ? (wanted.value === given.value) === operator.startsWith('=')
      : undefined;
  };
  if (equals && !isTarget(test)) return undefined;
  const isTrue = equals ? constantOf(flow, equals)?.value === given.value : evaluate(test);
  return isTrue === undefined ? undefined : isTrue === (appendsWhen !== 'false');
}

import { ts } from 'ts-morph';

import { allOf } from '../../collections.js';
import { numberOf, originOf, type Value } from '../flow/values.js';
import { childHolding, isOperation, statementChanging, statementsOf, unwrap } from '../syntax/nodes.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import type { Facts } from './facts.js';

/** `unknown`: it may be 1, but also something other than 0 or 1. */
export type Appends = 'never' | 'always' | 'sometimes' | 'unknown';

export function appendsOf(values: readonly Value[]): Appends {
  const mayAppend = (value: Value): boolean =>
    value.kind === 'unknown' ||
    value.kind === 'primitive' ||
    numberOf(value) === 1 ||
    originOf(value) !== undefined;
  if (!values.some(mayAppend)) return 'never';
  if (values.every((value) => numberOf(value) === 1)) return 'always';
  return values.every((value) => numberOf(value) === 0 || numberOf(value) === 1) ? 'sometimes' : 'unknown';
}

/** Whether `node` is surely `number`, and can be dropped. */
export function isJust(facts: Facts, node: ts.Expression, number: 0 | 1): boolean {
  return allOf(facts.flow.valuesOf(node), (value) => numberOf(value) === number) && facts.purity.of(node);
}

/** Options put as a question: they append when `test` is true, or false, or not 0. */
export interface Condition {
  readonly test: ts.Expression;
  readonly appendsWhen: 'true' | 'false' | 'nonzero';
}

export function conditionOf(facts: Facts, options: ts.Expression): Condition {
  const inner = unwrap(options);
  if (ts.isConditionalExpression(inner)) {
    const { condition: test, whenTrue, whenFalse } = inner;
    if (isJust(facts, whenTrue, 1) && isJust(facts, whenFalse, 0)) return { test, appendsWhen: 'true' };
    if (isJust(facts, whenTrue, 0) && isJust(facts, whenFalse, 1)) return { test, appendsWhen: 'false' };
  }
  if (isOperation(inner, ts.SyntaxKind.BarToken)) {
    if (isJust(facts, inner.left, 0) && isZeroOrOne(facts, inner.right))
      return conditionOf(facts, inner.right);
    if (isJust(facts, inner.right, 0) && isZeroOrOne(facts, inner.left))
      return conditionOf(facts, inner.left);
  }
  return { test: options, appendsWhen: 'nonzero' };
}

function isZeroOrOne(facts: Facts, node: ts.Expression): boolean {
  return allOf(facts.flow.valuesOf(node), (value) => numberOf(value) === 0 || numberOf(value) === 1);
}

/** A condition that was evaluated earlier, into the local that the write passes. */
export interface StoredCondition extends Condition {
  /** From the statement that evaluates it to the one that holds the write. */
  readonly span: readonly ts.Statement[];
}

/** The condition behind `const options = …`, or `let options = 0; if (…) options |= …`. */
export function storedConditionOf(facts: Facts, options: ts.Expression): StoredCondition | undefined {
  const binding = bindingOf(unwrap(options));
  const declaration = binding?.declaration;
  if (!binding || !declaration || !ts.isVariableDeclaration(declaration) || !declaration.initializer)
    return undefined;
  const statements = statementsOf(binding.scope) ?? [];
  const indexOf = (node: ts.Node): number =>
    statements.indexOf(childHolding(binding.scope, node) as ts.Statement);
  const withSpan = (condition: Condition): StoredCondition | undefined => {
    const [first, last] = [indexOf(condition.test), indexOf(options)];
    return first >= 0 && first < last ? { ...condition, span: statements.slice(first, last + 1) } : undefined;
  };
  if (fixedInitializer(binding)) return withSpan(conditionOf(facts, declaration.initializer));

  const [target, ...others] = binding.assignments;
  const statement = target && others.length === 0 ? statementChanging(target) : undefined;
  if (!statement || binding.redeclarations.length > 0 || !isJust(facts, declaration.initializer, 0))
    return undefined;
  const change = unwrap(statement.expression);
  const branch =
    ts.isBlock(statement.parent) && statement.parent.statements.length === 1 ? statement.parent : statement;
  const choice = branch.parent;
  const turnsOn =
    isOperation(change, ts.SyntaxKind.EqualsToken, ts.SyntaxKind.BarEqualsToken) &&
    isJust(facts, change.right, 1);
  if (!turnsOn || !ts.isIfStatement(choice) || choice.elseStatement || choice.parent !== binding.scope)
    return undefined;
  return withSpan({ test: choice.expression, appendsWhen: 'true' });
}

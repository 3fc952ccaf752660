// Whether a write's options append, and on what condition.
import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import { ABSENT, numberOf, originOf, type Value } from '../flow/values.js';
import {
  childHolding,
  choiceAround,
  isOperation,
  isWithin,
  statementChanging,
  statementsOf,
  unwrap,
} from '../syntax/nodes.js';
import { bindingOf, fixedInitializer } from '../syntax/scopes.js';
import type { Facts } from './facts.js';

/** `unknown`: it may be 1, but also something other than 0 or 1. */
export type Appends = 'never' | 'always' | 'sometimes' | 'unknown';

export function appendsOf(all: readonly Value[]): Appends {
  const values = all.filter((value) => value !== ABSENT);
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

/** When a write appends. For `on ? 0 : ZX_STREAM_APPEND`, that is when the test `on` is `'false'`. */
export interface Condition {
  readonly test: ts.Expression;
  /**
   * A label of `switch (test)`. The question is then `test === equals`, for which the program has no node.
   */
  readonly equals?: ts.Expression;
  readonly appendsWhen: 'true' | 'false' | 'nonzero';
  /** The whole test of the `if` or its like, where that chooses between writes and not between options. */
  readonly guard?: ts.Expression;
}

export function conditionOf(facts: Facts, options: ts.Expression): Condition {
  const inner = unwrap(options);
  if (ts.isConditionalExpression(inner)) {
    const { condition: test, whenTrue, whenFalse } = inner;
    if (isJust(facts, whenTrue, 1) && isJust(facts, whenFalse, 0)) return { test, appendsWhen: 'true' };
    if (isJust(facts, whenTrue, 0) && isJust(facts, whenFalse, 1)) return { test, appendsWhen: 'false' };
  }
  if (isOperation(inner, ts.SyntaxKind.BarToken)) {
    const [zero, rest] = isJust(facts, inner.left, 0) ? [inner.left, inner.right] : [inner.right, inner.left];
    const isBit = allOf(facts.flow.valuesOf(rest), (value) => numberOf(value) === 0 || numberOf(value) === 1);
    if (isBit && isJust(facts, zero, 0)) return conditionOf(facts, rest);
  }
  return { test: options, appendsWhen: 'nonzero' };
}

/** A condition that was evaluated earlier, into the local that the write passes. */
export interface StoredCondition extends Condition {
  /** From the statement that evaluates it to the one that holds the write. */
  readonly span: readonly ts.Statement[];
}

/**
 * Reads `if (a) options = ZX_STREAM_APPEND;` and its like, where the assignment to `target` is a whole
 * branch.
 */
function branchSetting(
  facts: Facts,
  target: ts.Node,
): { choice: ts.IfStatement; appendsIfTrue: boolean; isOn: boolean } | undefined {
  const statement = statementChanging(target);
  const choice = statement && choiceAround(statement);
  const change = statement && unwrap(statement.expression);
  if (!choice || !change || !isOperation(change, ts.SyntaxKind.EqualsToken, ts.SyntaxKind.BarEqualsToken))
    return undefined;
  const isOn = isJust(facts, change.right, 1);
  if (!isOn && !isJust(facts, change.right, 0)) return undefined;
  return { choice, isOn, appendsIfTrue: isOn === isWithin(target, choice.thenStatement) };
}

/** The condition behind `const options = …`, or behind a `let` that one `if` sets. */
export function storedConditionOf(facts: Facts, options: ts.Expression): StoredCondition | undefined {
  const binding = bindingOf(unwrap(options));
  const declaration = binding?.declaration;
  if (!binding || !declaration || !ts.isVariableDeclaration(declaration)) return undefined;
  const statements = statementsOf(binding.scope) ?? [];
  const indexOf = (node: ts.Node): number =>
    statements.indexOf(childHolding(binding.scope, node) as ts.Statement);
  const withSpan = (condition: Condition): StoredCondition | undefined => {
    const [first, last] = [indexOf(condition.test), indexOf(options)];
    return first >= 0 && first < last ? { ...condition, span: statements.slice(first, last + 1) } : undefined;
  };
  const fixed = fixedInitializer(binding);
  if (fixed) return withSpan(conditionOf(facts, fixed));

  if (binding.assignments.length > 2 || binding.redeclarations.length > 0) return undefined;
  const settings = binding.assignments.map((target) => branchSetting(facts, target));
  const on = settings.find((setting) => setting?.isOn);
  const { initializer } = declaration;
  const isOtherwiseOff = initializer ? isJust(facts, initializer, 0) : settings.length === 2;
  const agree = settings.every(
    (each) => each?.choice === on?.choice && each?.appendsIfTrue === on?.appendsIfTrue,
  );
  if (
    !on ||
    !isOtherwiseOff ||
    !agree ||
    on.choice.parent !== binding.scope ||
    on.choice.pos < declaration.end
  )
    return undefined;
  return withSpan({ test: on.choice.expression, appendsWhen: on.appendsIfTrue ? 'true' : 'false' });
}

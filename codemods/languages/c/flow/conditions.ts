// Reads off a write's options whether it appends: always, never, or by a test.
import { memoized, memoizedWithCycles, only } from '../../../model/collections.js';
import { type Appends, negated } from '../../native/flow/streams.js';
import { OPTION } from '../../native/search/names.js';
import { callOf } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { startingIn } from '../../native/syntax/spans.js';
import { branchOf, conditionOf } from '../../native/syntax/statements.js';
import { resultsOfGetter } from '../modules/getters.js';
import { argumentsFor } from '../modules/parameters.js';
import { unwrap } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';
import { isParameter, localAt, type Variable } from '../syntax/variables.js';
import { valuesOf } from '../uses/values.js';
import { changesOfLocal, isFixed } from './changes.js';
import { isPure } from './effects.js';

export const appendsOf = memoized((options: SyntaxNode): Appends => {
  const node = unwrap(options);
  const values = valuesOf(node);
  if (!values || !isPure(node)) return undefined;
  if (!values.includes(1) || values.length === 1) return values.includes(1);
  if (node.is('conditional_expression')) {
    const [condition, ifTrue, ifFalse] = node.parts;
    const [first, second] = [ifTrue, ifFalse].map((branch) => branch && appendsOf(branch));
    if (!condition || typeof first !== 'boolean' || typeof second !== 'boolean') return undefined;
    return first ? truthOf(condition) : negated(truthOf(condition));
  }
  const result =
    callOf(node)?.args.length === 0 && !callOf(node)?.receiver && only(resultsOfGetter(node) ?? []);
  const ofGetter = result && appendsOf(result);
  if (typeof ofGetter === 'object') return { ...ofGetter, readAt: node };
  const local = localAt(node);
  const value = local && fixedValueOf(local);
  return (
    (value ? appendsOf(value) : local && addedByTest(local, node)) ??
    (values.every((each) => each <= 1) ? truthOf(node) : undefined)
  );
});

/** `uint8_t append = flags & 0x400;` is false though its value is true. */
export const mayLoseBits = ({ declarations }: Variable, value: SyntaxNode): boolean =>
  unwrap(value).operator === '&' &&
  declarations.some(({ type }) => /int(?:8|16)_t|\b(?:char|short)\b/.test(type));

/** The value of a local that is given one where it is declared, and never another. */
export function fixedValueOf(local: Variable): SyntaxNode | undefined {
  const declaration = only(local.declarations);
  const isOwn =
    declaration?.owner.is('declaration') && declaration.isPlain && !/^static\b/.test(declaration.owner.text);
  return isOwn && isFixed(local) ? declaration?.value : undefined;
}

/** `uint32_t options = 0; if (test) options |= ZX_STREAM_APPEND;`, or one assignment in each branch, and then `read`. */
function addedByTest(local: Variable, read: SyntaxNode): Appends {
  const declaration = only(local.declarations);
  const changes = changesOfLocal(local, []);
  const statements = Array.isArray(changes) ? changes.map(({ statement }) => statement) : [];
  const choice = statements[0]?.enclosing('if_statement');
  const test = choice && conditionOf(choice);
  if (!declaration || !choice || !test || /^static\b/.test(declaration.owner.text)) return undefined;
  const initial = declaration.value && appendsOf(declaration.value);
  const branches = [true, false].map((truth) => branchOf(choice, truth));
  const [first, second] = branches.map((branch) => {
    const statement = branch?.is('compound_statement') ? only(branch.parts) : branch;
    const assignment = statement && statements.includes(statement) ? statement.parts[0] : undefined;
    const replaces = assignment?.operator === '=' || (assignment?.operator === '|=' && initial === false);
    return !branch ? initial : replaces ? appendsOf(assignment.child('right') ?? assignment) : undefined;
  });
  const isWhole =
    statements.length === branches.filter(Boolean).length &&
    choice.parent === declaration.owner.parent &&
    choice.end <= read.start;
  if (!isWhole || typeof first !== 'boolean' || second !== !first) return undefined;
  return first ? truthOf(test) : negated(truthOf(test));
}

/** The truth of `expression`: a constant if it is the same on every run, else the expression as a test. */
export function truthOf(expression: SyntaxNode): Appends {
  if (expression.role === 'value' && expression.parent?.is('case_statement')) return truthOfCase(expression);
  let node = expression;
  while (node.is('parenthesized_expression') && node.parts[0]) node = node.parts[0];
  if (node.operator === '!' && node.parts[0]) return negated(truthOf(node.parts[0]));
  const [left, right] = node.parts;
  if (
    left?.is('parenthesized_expression') &&
    /^[!=]=$/.test(node.operator ?? '') &&
    /^0u?$/.test(right?.text ?? '')
  )
    return node.operator === '!=' ? truthOf(left) : negated(truthOf(left));
  if (!isPure(node) || node.is('declaration') || node.text.includes(OPTION)) return undefined;
  const local = localAt(node);
  const constant = local ? constantIn(local) : only(valuesOf(node) ?? []);
  return constant === undefined ? { node, isNegated: false } : Boolean(constant);
}

/** Whether a `switch` jumps to the `case` with `value`. */
function truthOfCase(value: SyntaxNode): Appends {
  const statement = value.enclosing('switch_statement') ?? value;
  const subject = conditionOf(statement);
  const isPlain =
    subject?.is('identifier', 'field_expression', 'call_expression') &&
    value.is('identifier', 'qualified_identifier', 'number_literal', 'char_literal') &&
    !localAt(value) &&
    startingIn(sourceOf(value).directives, statement).length === 0;
  return subject && isPlain && isPure(subject)
    ? { node: subject, isNegated: false, pattern: value }
    : undefined;
}

const constantIn = memoizedWithCycles(
  () => undefined,
  (local: Variable): boolean | undefined => {
    const isOnlyGiven = isParameter(local) && local.declarations[0]?.isPlain && isFixed(local);
    const given = isOnlyGiven ? argumentsFor(local) : [fixedValueOf(local)];
    const truth = only([...new Set(given?.map((value) => value && truthOf(unwrap(value))))]);
    return typeof truth === 'boolean' ? truth : undefined;
  },
);

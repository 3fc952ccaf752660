// A write that always appends, in a branch, appends by that branch's condition. So these follow one test, `flag`:
//   if (flag) write(APPEND); else write(0);
import { countWhile, groupBy, memoized } from '../../../model/collections.js';
import { isCompiledWith } from '../syntax/configurations.js';
import { compact, SyntaxNode } from '../syntax/node.js';
import { BLOCKS, branchOf, CALLABLES, conditionOf, ifOf, jumpsAway, labelsIn } from '../syntax/statements.js';
import { type Appends, negated, type Test } from './streams.js';

interface Write {
  readonly at: SyntaxNode;
  readonly appends: Appends;
}

/** How many early exits before a write are looked at. */
const MAX_EXITS = 8;

/** The statements of `block` of the form `if (…) return;`. */
const earlyExitsIn = memoized((block: SyntaxNode) =>
  block.parts.flatMap((statement) => {
    const choice = ifOf(statement);
    return choice && !branchOf(choice, false) && jumpsAway(branchOf(choice, true)) ? choice : [];
  }),
);

interface Precondition {
  readonly condition: SyntaxNode | undefined;
  readonly truth: boolean;
}

/** The language takes the value of a `case` for the test whether the `switch` jumps there. */
function casesChoosing(own: SyntaxNode): Precondition[] {
  const cases = own.parent?.parts ?? [];
  if (
    own.parent?.parent?.is('switch_statement') !== true ||
    !cases.every((each) => each.is('case_statement'))
  )
    return [];
  const before = cases.slice(0, cases.indexOf(own));
  const fallingIn = before.slice(before.findLastIndex(({ parts }) => jumpsAway(parts.at(-1))) + 1);
  return cases
    .filter((each) => (each === own ? fallingIn.length === 0 : !fallingIn.includes(each)))
    .map((each) => ({ condition: each.child('value'), truth: each === own }));
}

/** The conditions that must have had a certain truth for `node` to run, nearest first. */
function conditionsBefore(node: SyntaxNode): Precondition[] {
  const found = [];
  const mayJump = labelsIn(node.enclosing(...CALLABLES) ?? node).length > 0;
  for (let inner = node; inner.parent && !inner.is(...CALLABLES); inner = inner.parent) {
    const { parent, role, start } = inner;
    if (inner.is('case_statement')) return mayJump ? found : [...found, ...casesChoosing(inner)];
    if (role === 'consequence' || role === 'alternative') {
      if (mayJump && labelsIn(inner).length > 0) break;
      found.push({ condition: conditionOf(parent), truth: role === 'consequence' });
    } else if (parent.is('match_arm') && role === 'value') {
      // The language takes the pattern of an arm for the test whether that arm is chosen.
      const arms = parent.parent?.parts.filter((arm) => arm.is('match_arm')) ?? [];
      found.push(...arms.map((arm) => ({ condition: arm.child('pattern'), truth: arm === parent })));
    } else if (parent.is(...BLOCKS) && !mayJump) {
      const exits = earlyExitsIn(parent);
      const count = countWhile(exits, ({ end }) => end <= start);
      const nearest = exits.slice(Math.max(0, count - MAX_EXITS), count).reverse();
      found.push(...nearest.map((exit) => ({ condition: conditionOf(exit), truth: false })));
    }
  }
  return found;
}

const keyOf = ({ node, isNegated, pattern }: Test): string =>
  `${isNegated} ${compact(node)} ${compact(pattern)}`;

/** `test` of a wrapper's `parameter`, as the test that all its callers `pass`. That is read as the wrapper is entered. */
export function inCallersTerms(test: Test, parameter: SyntaxNode, passed: readonly Appends[]): Test {
  const [first] = passed;
  if (typeof first !== 'object' || test.pattern) return test;
  const isCommon = passed.every((each) => typeof each === 'object' && keyOf(each) === keyOf(first));
  return isCommon ? { ...first, isNegated: first.isNegated !== test.isNegated, readAt: parameter } : test;
}

/**
 * `writes`, with each that always or never appends given the test that the most of them could follow. Undefined if
 * they are all alike already, or if one is in no branch.
 */
export function withBranchTests<W extends Write>(
  writes: readonly W[],
  truthOf: (condition: SyntaxNode) => Appends,
): W[] | undefined {
  const kinds = new Set(writes.map(({ appends }) => (typeof appends === 'object' ? 'test' : appends)));
  if (kinds.size < 2 || kinds.has(undefined)) return undefined;
  const candidates = writes.map(({ at, appends }) => {
    if (typeof appends === 'object') return [appends];
    return conditionsBefore(at)
      .filter(({ condition }) => condition && isCompiledWith(condition, at))
      .map(
        ({ condition, truth }) =>
          condition && (truth === appends ? truthOf(condition) : negated(truthOf(condition))),
      )
      .filter((test) => typeof test === 'object');
  });
  if (candidates.some((tests) => tests.length === 0)) return undefined;
  const followers = groupBy(candidates.flat(), keyOf);
  const countOf = (test: Test): number => followers.get(keyOf(test))?.length ?? 0;
  return writes.map((write, index) => ({
    ...write,
    appends: candidates[index]?.reduce((best, test) => (countOf(test) > countOf(best) ? test : best)),
  }));
}

// What the `switch` statements around a write say about when it appends.
import type { Facts } from '../facts/facts.js';
import type { Condition } from '../facts/options.js';
import { originOf } from '../flow/values.js';
import { defersCode, jumpsAway } from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import { constantOf } from './constant-condition.js';

/** Each write gets a condition for each label, and all are compared with one another. */
const MAX_CLAUSES = 50;

/**
 * In `case 'a':` of `switch (mode)`, `mode === 'a'` was true, and `mode === 'b'` was false for each other
 * label.
 */
function conditionsIn({ flow }: Facts, clause: ts.CaseOrDefaultClause, appends: boolean): Condition[] {
  const { clauses, parent: statement } = clause.parent;
  if (clauses.length > MAX_CLAUSES) return [];
  const cases = clauses.filter(ts.isCaseClause);
  const constants = cases.flatMap(({ expression }) => constantOf(flow, expression) ?? []);
  // Only distinct constants rule one another out. The option is none to copy, since it is about to go.
  if (new Set(constants.map(({ value }) => value)).size < cases.length || constants.some(originOf)) return [];
  const index = clauses.indexOf(clause);
  const lastClosed = clauses.slice(0, index).findLastIndex(({ statements }) => statements.some(jumpsAway));
  const waysIn = clauses.slice(lastClosed + 1, index + 1);
  return cases
    .filter((each) => waysIn.length === 1 || !waysIn.includes(each))
    .map((each) => ({
      test: statement.expression,
      equals: each.expression,
      appendsWhen: (each === clause) === appends ? 'true' : 'false',
    }));
}

/** The conditions that agree with a write at `node` that always `appends`, or never does. */
export function caseConditionsOf(facts: Facts, node: ts.Node, appends: boolean): Condition[] {
  if (defersCode(node) || ts.isSourceFile(node)) return [];
  const own = ts.isCaseClause(node) || ts.isDefaultClause(node) ? conditionsIn(facts, node, appends) : [];
  return [...own, ...caseConditionsOf(facts, node.parent, appends)];
}

import { ts } from '../syntax/ts.js';

import { readsOf } from '../flow/accesses.js';
import type { Flow } from '../flow/flow.js';
import { membersGivenBy } from '../flow/lookups.js';
import { isImported, isUnknown } from '../flow/values.js';
import { isPrivate } from '../syntax/classes.js';
import { occurrencesIn } from '../syntax/occurrences.js';

const STEPS = 5000;

/**
 * Whether a method may be named where no value flows: in a type, or in a function that nothing calls yet. Such code
 * does not run, but it has to go on compiling, and to work once it is called.
 */
export function hasUnseenUser(flow: Flow, method: ts.Node): boolean {
  if (!(ts.isMethodDeclaration(method) || ts.isGetAccessor(method)) || !ts.isIdentifier(method.name))
    return false;
  const { text: name } = method.name;
  const known = new Set(
    membersGivenBy(flow, method).flatMap((member) => readsOf(flow, member).map(({ at }) => at)),
  );
  const isUnseen = ({ parent }: ts.Node): boolean =>
    ts.isLiteralTypeNode(parent)
      ? ts.isIndexedAccessTypeNode(parent.parent)
      : ts.isPropertyAccessExpression(parent) &&
        parent.name.text === name &&
        !known.has(parent) &&
        flow
          .valuesOf(parent.expression)
          .some((value) => isUnknown(value) && !isImported(value) && ts.isParameter(value.at));
  const words = (): readonly ts.Node[] =>
    isPrivate(name, [method]) ? occurrencesIn(method.getSourceFile(), name) : flow.occurrences(name);
  return flow.solver.attempt(STEPS, () => words().some(isUnseen)) ?? true;
}

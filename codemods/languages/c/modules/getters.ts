import { only } from '../../../model/collections.js';
import { lastNameOf } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { classOf, isMarked } from '../syntax/declarations.js';
import { functionsNamed } from './calls.js';
import { isUnknownMember, memberAt, ownerAt } from './members.js';
import { unitAt } from './unit.js';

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
  const isFree = declarations.some((each) => classOf(each.name) === undefined);
  if (isFree && !name.parent?.is('qualified_identifier') && isUnknownMember(name)) return undefined;
  const results = bodies.map((body) => {
    const statement = only(body.parts);
    return statement?.is('return_statement') && !statement.isBroken ? statement.parts[0] : undefined;
  });
  return results.every((result) => result !== undefined) ? results : undefined;
}

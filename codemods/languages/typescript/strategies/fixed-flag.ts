// A condition that is settled before a stream is created, such as a command-line flag, goes into the creation.
import { staysIn } from '../facts/confinement.js';
import type { Facts } from '../facts/facts.js';
import type { Owner } from '../facts/slots.js';
import type { Write } from '../flow/streams.js';
import { isSuperCall, makerOfThis } from '../syntax/classes.js';
import { contains, isFunction, isWithin, thisOwner } from '../syntax/nodes.js';
import { bindingOf, Scopes } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';
import { type Reading, readingsOf, sharedReading } from './common-condition.js';
import type { Flag } from './flag-inputs.js';

/** The condition that all of `writes` follow, if it has the same value when the stream is created at `site`. */
export function fixedReading(facts: Facts, site: ts.Node, writes: readonly Write[]): Reading | undefined {
  const source = site.getSourceFile();
  if (writes.some(({ call, optionsNode }) => !optionsNode || call.getSourceFile() !== source))
    return undefined;
  const holdsWrites = (node: ts.Node): boolean => writes.every(({ call }) => isWithin(call, node));
  const body = ts.findAncestor(
    site,
    (node) => ts.isBlock(node) && isFunction(node.parent) && holdsWrites(node),
  );
  const maker = makerOfThis(site);
  const ownClass = maker && ts.isClassLike(maker) && holdsWrites(maker) ? maker : undefined;
  for (const home of [source, body, ownClass]) {
    if (!home) continue;
    // No slot holds the stream, so no variable counts as its owner's.
    const owner: Owner = { form: 'block', node: home, things: [] };
    const reading = sharedReading(
      writes,
      writes.map((write) => readingsOf(facts, write, { owner, start: site })),
    );
    if (
      reading &&
      isSettledAt(site, home, reading.flag) &&
      (home === source || staysIn(facts.flow, site, home, writes))
    )
      return reading;
  }
  return undefined;
}

/** Whether the flag has one value for each run or instance of `home`, and has it already at `site`. */
function isSettledAt(site: ts.Node, home: ts.Node, { names, selves, outerChanges, openAt }: Flag): boolean {
  const isSameName = (name: ts.Identifier): boolean => {
    const binding = bindingOf(name);
    return (
      binding !== undefined &&
      isWithin(home, binding.scope) &&
      Scopes.of(site).lookUp(name.text, site) === binding &&
      binding.declaration.end <= site.pos
    );
  };
  const code = thisOwner(site);
  const isBeforeSuper =
    ts.isConstructorDeclaration(code) && contains(code, (node) => isSuperCall(node) && site.pos < node.end);
  const isSameThis = (self: ts.Node): boolean =>
    !isBeforeSuper && (makerOfThis(self) === home || (thisOwner(self) === code && isWithin(home, code)));
  return (
    !openAt &&
    outerChanges.length === 0 &&
    names.length + selves.length > 0 &&
    names.every(isSameName) &&
    selves.every(isSameThis)
  );
}

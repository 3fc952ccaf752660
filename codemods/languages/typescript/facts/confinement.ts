import { ts } from '../syntax/ts.js';

import { readsOf, storesTo } from '../flow/accesses.js';
import { calleesOf } from '../flow/calls.js';
import type { Flow } from '../flow/flow.js';
import { operationOf } from '../flow/runtime.js';
import type { Write } from '../flow/streams.js';
import { isThing, type Thing, thing } from '../flow/values.js';
import { isNode, type Read, type Store } from '../flow/wiring.js';
import { makerOfThis } from '../syntax/classes.js';
import { isAccess, isThis, isWithin } from '../syntax/nodes.js';

/**
 * Whether `writes` get a stream from `site` only in the run of a function's body, or on the instance of a class, that
 * created it. All that carries the stream must then stay in `home` too: the objects that hold it, and the functions
 * that take or return it.
 */
export function staysIn(flow: Flow, site: ts.Node, home: ts.Node, writes: readonly Write[]): boolean {
  const carriers = new Set<ts.Node | Thing>([site]);
  const isOnThis = ({ at }: Read | Store): boolean =>
    isAccess(at) && isThis(at.expression) && makerOfThis(at) === home;
  for (const carrier of carriers) {
    const node = carrier.kind === 'thing' ? carrier.node : carrier;
    if (node === home || !isWithin(node, home) || ts.isConstructorDeclaration(node)) return false;
    const { places, members, escapes, copies, reads, handovers, calls } = flow.trailOf(carrier);
    const isDuplicated = [
      ...reads.map(({ key }) => key),
      ...handovers.map(({ callee }) => operationOf(callee)),
    ].some((name) => name === 'duplicate' || name === 'replace');
    const isBorrowed = calls.some(({ self }) => self && self.kind !== ts.SyntaxKind.ThisKeyword);
    if (isDuplicated || (isBorrowed && ts.isClassLike(home)) || escapes.length + copies.length > 0)
      return false;
    for (const place of places) {
      if (isNode(place) && !isWithin(place, home)) return false;
      if (isNode(place) && ts.isParameter(place)) carriers.add(thing('function', place.parent));
      for (const callee of place.kind === 'call' ? calleesOf(flow, place).filter(isThing) : [])
        carriers.add(callee);
    }
    for (const member of members) {
      if (member.owner !== thing('instance', home)) carriers.add(member.owner);
      else if (![...readsOf(flow, member), ...storesTo(flow, member)].every(isOnThis)) return false;
    }
  }
  return writes.every(({ streamNode }) => flow.trailOf(site).places.has(streamNode as ts.Node));
}

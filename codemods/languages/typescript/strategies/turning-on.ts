import { ts } from 'ts-morph';

import { NEUTRAL_OPERATIONS, operationOn } from '../facts/ownership.js';
import type { Slots } from '../facts/slots.js';
import type { Flow } from '../flow/flow.js';
import type { Write } from '../flow/stream-values.js';
import type { Point } from '../rewrite/statements.js';
import { enclosingFunction, isWithin } from '../syntax/nodes.js';
import { placeOf } from '../syntax/parse.js';
import { Scopes } from '../syntax/scopes.js';
import { isCalledEarly, isOnSlot, type ModeChanges } from './mode-changes.js';
import type { OwnedStream } from './owned-stream.js';

/** The mode goes on after the last plain write, all of which must be part of the owner's setup. */
export function turnOnAfterPlainWrites(
  flow: Flow,
  slots: Slots,
  stream: OwnedStream,
  plain: readonly Write[],
  appending: readonly Write[],
): ModeChanges | string {
  const { setup, slot } = stream;
  const mixed = 'plain writes may follow appending ones';
  if (!plain.every((write) => isOnSlot(slots, stream, write))) return mixed;
  const sensitive = [...appending.map(({ call }) => call), ...stream.aliases, ...stream.closes];

  const methods = new Set(
    plain.filter(({ call }) => setup.stepOf(call) === undefined).map(({ call }) => enclosingFunction(call)),
  );
  if (sensitive.some((node) => methods.has(enclosingFunction(node)))) return mixed;
  const routes = plain.map(({ call }) => ({ call, callers: setup.callsRunning(call) }));
  const delegations = routes.flatMap(({ callers }) => callers ?? []);
  const steps = routes.flatMap(({ call, callers }) => callers ?? [call]).map((node) => setup.stepOf(node));
  if (steps.includes(undefined)) return mixed;
  const wanted = steps.reduce<number>((latest, step) => Math.max(latest, step ?? -1), stream.filledAt);
  const [point, last] = [setup.pointAfter(wanted), setup.stepBefore(wanted)];
  if (!point) return 'the class has no constructor to set the mode in';
  const isEarly = (node: ts.Node): boolean => (setup.stepOf(node) ?? Infinity) <= last;

  const isInOrder =
    !sensitive.some(isEarly) &&
    setup.firstLeak(slot.reads, [slot], delegations) > last &&
    !isCalledEarly(
      flow,
      stream,
      last,
      appending.map(({ call }) => call),
    );
  const found = isInOrder ? point : pointInInnerBlock(flow, stream, plain);
  if (!found) return mixed;
  const elsewhere = appending.find((write) => !isOnSlot(slots, stream, write));
  if (elsewhere && !stream.isCreatedInSlot)
    return `the write at ${placeOf(elsewhere.call)} may be on another stream`;
  return { points: [found] };
}

/** The point after the last plain write, where that is in a block that runs once and holds all the appending. */
function pointInInnerBlock(
  flow: Flow,
  { slot, setup }: OwnedStream,
  plain: readonly Write[],
): Point | undefined {
  const plainCalls = new Set(plain.map(({ call }) => call));
  const lastPlain = [...plainCalls].reduce<ts.Node | undefined>(
    (last, call) => (last && last.pos > call.pos ? last : call),
    undefined,
  );
  if (!lastPlain || !slot.binding || slot.hasOtherReaders) return undefined;
  const uses = slot.reads.map((read) => ({
    read,
    operation: setup.stepOf(read) === undefined ? undefined : operationOn(flow, read),
  }));
  const needingMode = uses.filter(
    ({ operation }) =>
      !operation ||
      !(plainCalls.has(operation.call) || [...NEUTRAL_OPERATIONS, 'close'].includes(operation.name)),
  );
  const after = ts.findAncestor(
    lastPlain,
    ({ parent }) =>
      parent === slot.owner ||
      (ts.isBlock(parent) && needingMode.every(({ read }) => isWithin(read, parent))),
  );
  if (!after || !ts.isStatement(after) || after.parent === slot.owner) return undefined;
  const isBelowOwner = (node: ts.Node, matches: (ancestor: ts.Node) => boolean): boolean =>
    ts.findAncestor(node, (ancestor) => ancestor === slot.owner || matches(ancestor)) !== slot.owner;
  const isLater = ({ read }: { read: ts.Node }): boolean =>
    read.pos >= after.end && !isBelowOwner(read, ts.isFunctionDeclaration);
  const mayRepeat = isBelowOwner(after.parent, (ancestor) => ts.isIterationStatement(ancestor, false));
  const isVisible = Scopes.of(after).lookUp(slot.text, after.parent) === slot.binding;
  const closes = uses.filter(({ operation }) => operation?.name === 'close');
  return !mayRepeat && isVisible && [...needingMode, ...closes].every(isLater) ? { after } : undefined;
}

// A header is written plainly, and all that follows appends: the mode goes on once, between the two.
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import { membersGivenBy } from '../flow/lookups.js';
import { NEUTRAL_OPERATIONS, type Write } from '../flow/streams.js';
import type { Point } from '../rewrite/statements.js';
import { enclosingFunction, isWithin, statementChanging, unwrap } from '../syntax/nodes.js';
import { Scopes } from '../syntax/scopes.js';
import type { Obstacle } from '../uses/obstacles.js';
import type { ModePlan, OwnedStream } from './owned-stream.js';
import type { Setup } from './setup.js';

/** The mode goes on after the last plain write, all of which must be part of the owner's setup. */
export function turnOnAfterPlainWrites(
  facts: Facts,
  stream: OwnedStream,
  setup: Setup,
  plain: readonly Write[],
): ModePlan | Obstacle {
  const { slot, fills, loans } = stream;
  const mixed = (at: ts.Node): Obstacle => ({ why: 'a plain write may follow an appending one', at });
  const [fill, another] = fills;
  const filledAt = fill && setup.stepOf(fill.at);
  const isOwnStep =
    fill &&
    filledAt !== undefined &&
    (!ts.isExpression(fill.at) || setup.steps[filledAt] === statementChanging(fill.at));
  if (!isOwnStep || another || fill.isUnsure)
    return {
      why: 'a stream that gets both kinds of write is created after its owner is set up',
      at: (another ?? fill)?.at ?? slot.owner.node,
    };

  const isOwn = (node: ts.Expression | undefined): boolean => {
    const reference = node && facts.slots.referenceAt(node);
    return (
      reference?.slot === slot &&
      (!reference.base || unwrap(reference.base).kind === ts.SyntaxKind.ThisKeyword)
    );
  };
  const stranger = plain.find((write) =>
    loans.has(write)
      ? stream.aliases.some((alias) => facts.flow.trailOf(alias).places.has(write.streamNode as ts.Node))
      : !isOwn(write.streamNode),
  );
  if (stranger) return mixed(stranger.call);
  const calls = plain.flatMap((write) => loans.get(write) ?? [write.call]);
  const appending = stream.writes.filter((write) => !plain.includes(write)).map(({ call }) => call);
  const sensitive = [
    ...appending,
    ...stream.aliases,
    ...stream.closes,
    ...slot.changes.map(({ at }) => at).filter((at) => at !== fill.at),
  ];

  const routes = calls.map((call) => ({
    call,
    callers: setup.stepOf(call) === undefined ? setup.callsRunning(call) : [call],
  }));
  const methods = new Set(calls.filter((call) => setup.stepOf(call) === undefined).map(enclosingFunction));
  const unordered = routes.find(
    ({ call, callers }) =>
      !callers ||
      (methods.has(enclosingFunction(call)) &&
        sensitive.some((node) => enclosingFunction(node) === enclosingFunction(call))),
  );
  if (unordered) return mixed(unordered.call);
  const steps = routes.flatMap(({ callers }) => callers ?? []);
  const wanted = steps.reduce((latest, node) => Math.max(latest, setup.stepOf(node) ?? -1), filledAt);
  const [point, last] = [setup.pointAfter(wanted), setup.stepBefore(wanted)];
  const isInOrder =
    !sensitive.some((node) => (setup.stepOf(node) ?? Infinity) <= last) &&
    setup.firstLeak(
      slot.reads,
      steps.filter((step) => !calls.includes(step)),
    ) > last &&
    !setup.isCalledEarly(filledAt, last, appending);
  const at = isInOrder ? point : pointInInnerBlock(facts, stream, setup, calls);
  return at ? { settings: [{ at, base: 'this' }] } : mixed(calls.at(-1) ?? fill.at);
}

/** The point after the last plain write, where that is in a block that runs once and holds all the appending. */
function pointInInnerBlock(
  { flow, streams }: Facts,
  { slot }: OwnedStream,
  setup: Setup,
  plain: readonly ts.Node[],
): Point | undefined {
  const owner = slot.owner.node;
  const lastPlain = plain.reduce((last, call) => (last.pos > call.pos ? last : call));
  if (!slot.binding || slot.changes.length > 0 || membersGivenBy(flow, slot.binding.declaration).length > 0)
    return undefined;
  const uses = slot.reads.map((read) => ({
    read,
    operation: setup.stepOf(read) === undefined ? undefined : streams.operationOn(read),
  }));
  const needingMode = uses.filter(
    ({ read, operation }) =>
      !plain.includes(operation?.call ?? read.parent) &&
      ![...NEUTRAL_OPERATIONS, 'close'].includes(operation?.name ?? ''),
  );
  const after = ts.findAncestor(
    lastPlain,
    ({ parent }) =>
      parent === owner || (ts.isBlock(parent) && needingMode.every(({ read }) => isWithin(read, parent))),
  );
  if (
    !after ||
    !ts.isStatement(after) ||
    after.parent === owner ||
    plain.some((call) => setup.stepOf(call) === undefined)
  )
    return undefined;
  const isBelowOwner = (node: ts.Node, matches: (ancestor: ts.Node) => boolean): boolean =>
    ts.findAncestor(node, (ancestor) => ancestor === owner || matches(ancestor)) !== owner;
  const isLater = ({ read }: { read: ts.Node }): boolean =>
    read.pos >= after.end && !isBelowOwner(read, ts.isFunctionDeclaration);
  const mayRepeat = isBelowOwner(after.parent, (ancestor) => ts.isIterationStatement(ancestor, false));
  const isVisible = Scopes.of(after).lookUp(slot.name, after.parent) === slot.binding;
  const closes = uses.filter(({ operation }) => operation?.name === 'close');
  return !mayRepeat && isVisible && [...needingMode, ...closes].every(isLater) ? { after } : undefined;
}

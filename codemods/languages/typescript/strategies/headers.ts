// Where the mode goes on after a stream's header: in its owner's setup, or in the method that opens it.
import { ts } from '../syntax/ts.js';

import { allOf } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { mayInterleave } from '../facts/interleaving.js';
import { membersGivenBy } from '../flow/lookups.js';
import { NEUTRAL_OPERATIONS, type Write } from '../flow/streams.js';
import { isHandle } from '../flow/values.js';
import type { Point } from '../rewrite/statements.js';
import {
  contains,
  isAssignment,
  isInLoop,
  isThis,
  isWithin,
  runTogether,
  statementChanging,
  statementsOf,
} from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';
import type { Obstacle } from '../uses/obstacles.js';
import type { Fill, ModePlan, OwnedStream } from './owned-stream.js';
import type { Setup } from './setup.js';

const mixed = (at: ts.Node): Obstacle => ({ why: 'a plain write may follow an appending one', at });

/** The mode goes on after each stream's plain writes, which must follow at once on its creation. */
export function afterHeaders(
  facts: Facts,
  stream: OwnedStream,
  setup: Setup,
  plain: readonly Write[],
): ModePlan | Obstacle {
  const { slot, fills, loans } = stream;
  const isOwn = (node: ts.Expression | undefined, call: ts.Node): boolean => {
    const { slot: held, base, readAt = call } = (node && facts.slots.referenceAt(node)) ?? {};
    // A local may have been given the stream that has since been replaced.
    const isStale =
      fills.some(({ at }) => runTogether(at, call) && readAt.pos < at.pos) || !runTogether(readAt, call);
    return held === slot && (!base || isThis(base)) && !isStale;
  };
  const stranger = plain.find((write) =>
    loans.has(write)
      ? stream.aliases.some((alias) => facts.flow.trailOf(alias).places.has(write.streamNode as ts.Node)) ||
        loans
          .get(write)
          ?.some((call) => !(call as ts.CallExpression).arguments.some((each) => isOwn(each, call)))
      : !isOwn(write.streamNode, write.call),
  );
  if (stranger) return mixed(stranger.call);
  const appending = stream.writes.filter((write) => !plain.includes(write)).map(({ call }) => call);
  const sensitive = [...appending, ...stream.closes, ...slot.changes.map(({ at }) => at)];

  const [first, ...again] = fills.filter(({ at }) => setup.stepOf(at) !== undefined);
  const later = fills.filter(({ at }) => setup.stepOf(at) === undefined);
  const isBesideFill = (node: ts.Node): boolean =>
    (first !== undefined && setup.stepOf(node) !== undefined) ||
    later.some((fill) => followsInBlock(fill, node));
  const direct = plain.flatMap((write) => loans.get(write) ?? [write.call]);
  const touches = [...sensitive, ...stream.aliases, ...direct];
  const calls: ts.Node[] = [];
  for (const call of direct) {
    const isAlone = ![...sensitive, ...stream.aliases].some((node) => runTogether(node, call));
    const callers = isBesideFill(call) ? [call] : isAlone ? setup.callsRunning(call, touches) : undefined;
    if (!callers?.every(isBesideFill)) return mixed(call);
    calls.push(...callers);
  }
  const odd =
    again[0] ??
    fills.find(
      ({ at, base, isUnsure }) =>
        isUnsure || (base && !isThis(base)) || (!slot.declarations.includes(at) && !statementChanging(at)),
    );
  if (odd)
    return {
      why: 'a stream that gets both kinds of write is not stored by a statement of its own',
      at: odd.at,
    };

  const inSetup = ({ at }: Fill): Point | undefined => {
    const filledAt = setup.stepOf(at) as number;
    if (ts.isExpression(at) && setup.steps[filledAt] !== statementChanging(at)) return undefined;
    const steps = calls.filter((call) => setup.stepOf(call) !== undefined);
    const wanted = steps.reduce((latest, node) => Math.max(latest, setup.stepOf(node) ?? -1), filledAt);
    const last = setup.stepBefore(wanted);
    const isInOrder =
      ![...sensitive, ...stream.aliases].some(
        (node) => node !== at && (setup.stepOf(node) ?? Infinity) <= last,
      ) &&
      setup.firstLeak(
        [...slot.reads, ...later.map((fill) => fill.at)],
        [...steps.filter((step) => !direct.includes(step)), ...setup.quietCalls(touches)],
      ) > last &&
      !setup.isCalledEarly(filledAt, last, appending);
    return isInOrder ? setup.pointAfter(wanted) : pointInInnerBlock(facts, stream, setup, direct);
  };
  const points = fills.map((fill) =>
    fill === first ? inSetup(fill) : pointAfterReopening(facts, fill, calls, sensitive),
  );
  return allOf(points, Boolean)
    ? { settings: points.map((at) => ({ at: at as Point, base: 'this' })) }
    : mixed(direct.at(-1) as ts.Node);
}

function followsInBlock({ at }: Fill, node: ts.Node): boolean {
  const statement = statementChanging(at);
  return (
    statement !== undefined &&
    ts.isBlock(statement.parent) &&
    node.pos >= statement.end &&
    isWithin(node, statement.parent) &&
    runTogether(node, at)
  );
}

/**
 * The point after the header that follows `fill` in a method such as `open()`. The owner is in use by then, and
 * keeps the stream even if the header throws, so the mode goes on in a `finally`.
 */
function pointAfterReopening(
  { flow, purity }: Facts,
  fill: Fill,
  headers: readonly ts.Node[],
  sensitive: readonly ts.Node[],
): Point | undefined {
  const after = statementChanging(fill.at) as ts.Statement;
  const ends = headers.filter((call) => followsInBlock(fill, call)).map(({ end }) => end);
  const span = (statementsOf(after.parent) ?? []).filter(
    ({ pos }) => pos >= after.end && ends.some((end) => pos < end),
  );
  const guarded = span.slice(
    span.findIndex((statement) => !ts.isVariableStatement(statement) || !purity.of(statement)),
  );
  const [tryFrom, to] = [guarded[0], guarded.at(-1)];
  if (!tryFrom || !to) return { after };
  const mustStayOutside = (node: ts.Node): boolean => {
    const binding = bindingOf(node);
    const isNeededOutside =
      binding?.declaration === node.parent &&
      [...binding.reads, ...binding.assignments].some(({ pos, end }) => pos < tryFrom.pos || end > to.end);
    // Another stream's `try` could overlap this one.
    return isNeededOutside || (isAssignment(node) && flow.valuesOf(node.right).some(isHandle));
  };
  const isDisturbed =
    guarded.some(
      (statement) => contains(statement, mustStayOutside) || /^(?:await )?using\b/.test(statement.getText()),
    ) || mayInterleave(flow, span, new Set(sensitive));
  return isDisturbed ? undefined : { tryFrom, to };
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
  const isLater = ({ read }: { read: ts.Node }): boolean =>
    read.pos >= after.end &&
    ts.findAncestor(read, (each) => each === owner || ts.isFunctionDeclaration(each)) === owner;
  const closes = uses.filter(({ operation }) => operation?.name === 'close');
  return !isInLoop(after, owner) && [...needingMode, ...closes].every(isLater) ? { after } : undefined;
}

// A header is written plainly, records are appended, and the header may be patched at the end: the mode changes
// once between each two of these phases.
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import type { Write } from '../flow/streams.js';
import { isInLoop, isWithin } from '../syntax/nodes.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { followFlag } from './following-flag.js';
import { afterHeaders } from './headers.js';
import type { ModePlan, OwnedStream } from './owned-stream.js';
import { earliest } from './rewrite.js';

/** For a stream whose writes, but for the `plain` ones, all append. */
export function followPhases(
  facts: Facts,
  stream: OwnedStream,
  plain: readonly Write[],
): ModePlan | Obstacle | undefined {
  const ending = pointBeforeLastWrites(stream, plain);
  const header = plain.filter(({ call }) => !ending || call.pos < ending.pos);
  const plan =
    header.length > 0
      ? stream.setup && afterHeaders(facts, stream, stream.setup, header)
      : followFlag(facts, stream);
  return ending && plan && !isObstacle(plan)
    ? {
        settings: [
          ...plan.settings,
          { at: { before: ending }, turnsOff: true, mayBeMissing: stream.mayBeEmptied },
        ],
      }
    : plan;
}

/** The statement from which on a local stream gets only plain writes, after a loop has appended to it. */
function pointBeforeLastWrites(
  { slot, setup, writes, aliases, closes }: OwnedStream,
  plain: readonly Write[],
): ts.Statement | undefined {
  const owner = slot.owner.node;
  const isStep = (node: ts.Node): boolean => setup?.stepOf(node) !== undefined;
  if (!slot.binding || slot.changes.length + aliases.length > 0 || !writes.every(({ call }) => isStep(call)))
    return undefined;
  const appending = writes.filter((write) => !plain.includes(write)).map(({ call }) => call);
  const last = plain.map(({ call }) => call).filter(({ pos }) => appending.every(({ end }) => end <= pos));
  const first = ts.findAncestor(
    earliest(last),
    ({ parent }) => (parent === owner || ts.isBlock(parent)) && last.every((call) => isWithin(call, parent)),
  );
  const isApart =
    first &&
    appending.every(({ end }) => end <= first.pos) &&
    closes.every((close) => isStep(close) && close.pos >= first.pos) &&
    !isInLoop(first, owner);
  return isApart && appending.some((call) => isInLoop(call, owner)) ? (first as ts.Statement) : undefined;
}

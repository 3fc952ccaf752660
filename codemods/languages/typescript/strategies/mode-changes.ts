import { ts } from 'ts-morph';

import { mayCall, mayInterleave } from '../facts/interleaving.js';
import type { Condition } from '../facts/options.js';
import type { Slots } from '../facts/slots.js';
import type { Flow } from '../flow/flow.js';
import type { Write } from '../flow/stream-values.js';
import type { Point } from '../rewrite/statements.js';
import { unwrap } from '../syntax/nodes.js';
import type { OwnedStream } from './owned-stream.js';

/** Where to set the mode, and to what: the value of `condition`, or on for good. */
export interface ModeChanges {
  readonly points: readonly Point[];
  readonly condition?: Condition;
}

export const isOnSlot = (slots: Slots, { slot }: OwnedStream, { streamNode }: Write): boolean =>
  streamNode !== undefined && slots.of(unwrap(streamNode)) === slot;

/** A module's exports can be used while it is still being set up, through a cycle of imports. */
export function isCalledEarly(
  flow: Flow,
  { slot, setup, filledAt }: OwnedStream,
  last: number,
  nodes: readonly ts.Node[],
): boolean {
  if (!ts.isSourceFile(slot.owner)) return false;
  const steps = setup.steps.slice(filledAt + 1, last + 1);
  const elsewhere = nodes.filter((node) => node.getSourceFile() !== slot.owner);
  return mayCall(flow, steps, new Set(nodes)) || mayInterleave(flow, steps, new Set(elsewhere));
}

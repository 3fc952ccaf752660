import { ts } from 'ts-morph';

import { ZX_STREAM_MODE_APPEND } from '../../../../runtime/index.js';
import type { Facts } from '../facts/facts.js';
import { NEUTRAL_OPERATIONS, operationOn, type Ownership, writesOfBorrower } from '../facts/ownership.js';
import { type Slot, sourcesOf } from '../facts/slots.js';
import type { StreamSite, Write } from '../flow/stream-values.js';
import { statementChanging, unwrap } from '../syntax/nodes.js';
import { placeOf } from '../syntax/parse.js';
import { bindingOf } from '../syntax/scopes.js';
import type { Use } from '../uses.js';
import { createdWith, escapeOfSite, firstUse, modeUseOfSite } from './rewrite.js';
import { Setup } from './setup.js';

/** A stream that one slot holds from its creation on, with all that is ever done to it. */
export interface OwnedStream {
  readonly slot: Slot;
  readonly setup: Setup;
  /** The step of the setup that fills the slot. */
  readonly filledAt: number;
  /** Whether every stream of its site ends up in the slot. */
  readonly isCreatedInSlot: boolean;
  readonly writes: readonly Write[];
  readonly closes: readonly ts.Node[];
  /** The reads of the slot that pass the stream on. */
  readonly aliases: readonly ts.Node[];
}

/** The stream in `slot`, which reaches `use`, or why it cannot be said to be the slot's own. */
export function ownedStream(facts: Facts, ownership: Ownership, slot: Slot, use: Use): OwnedStream | string {
  const { flow } = facts;
  const [source, ...others] = sourcesOf(slot);
  const [assignment] = slot.changes;
  if (others.length > 0) return `${slot.text} is reassigned`;
  const setup = Setup.of(flow, slot.owner);
  const filler = assignment ? statementChanging(assignment) : slot.declaration;
  const filledAt = filler && setup.stepOf(filler);
  if (filledAt === undefined || (assignment && setup.steps[filledAt] !== filler))
    return `${slot.text} is not filled when its owner is set up`;
  const isParameterKept =
    !slot.binding && source && ts.isParameter(source)
      ? ownership.isHandedOnOnce(bindingOf(source.name))
      : true;
  if (!isParameterKept || !ownership.isFresh(source))
    return `the stream in ${slot.text} may have more than one owner`;
  const limited = use.handles.find(({ limitedAt }) => limitedAt)?.limitedAt;
  if (limited) return `the handle may lose its property rights at ${placeOf(limited)}`;
  const appending = use.sites.find((site) => createdWith(flow, site, ZX_STREAM_MODE_APPEND) !== false);
  if (appending) return `the stream may be created in append mode at ${placeOf(appending.node)}`;

  const operations = slot.reads.map((read) => ({ read, operation: operationOn(flow, read) }));
  const callsOf = (name: string): ts.Node[] =>
    operations.flatMap(({ operation }) => (operation?.name === name ? [operation.call] : []));
  const isDirect = (name = ''): boolean => [...NEUTRAL_OPERATIONS, 'writev', 'close'].includes(name);
  const loans = operations
    .filter(({ operation }) => !isDirect(operation?.name))
    .map(({ read }) => ({ read, writes: writesOfBorrower(flow, read) }));
  const isOnlyLent = loans.every(({ writes }) => writes) && !slot.hasOtherReaders;
  const aliases = isOnlyLent ? [] : loans.map(({ read }) => read);
  const isCreatedInSlot =
    source !== undefined && ts.isExpression(source) && flow.streams.sites.has(unwrap(source));
  const common = { slot, setup, filledAt, isCreatedInSlot, aliases };
  // A stream that never leaves its slot is not affected by what happens to others from the same site.
  if (isOnlyLent) {
    return {
      ...common,
      writes: [
        ...callsOf('writev').flatMap((call) => flow.streams.writes.get(call) ?? []),
        ...loans.flatMap(({ writes }) => writes ?? []),
      ],
      closes: callsOf('close'),
    };
  }
  const obstacle = use.sites.map((site) => obstacleOfSite(facts, site)).find(Boolean);
  const closes = use.sites.flatMap(({ uses }) =>
    uses.filter(({ kind }) => kind === 'closes').map(({ at }) => at),
  );
  return (
    obstacle ?? { ...common, writes: [...new Set(use.sites.flatMap((site) => [...site.writes]))], closes }
  );
}

function obstacleOfSite({ flow }: Facts, site: StreamSite): string | undefined {
  const shared = firstUse(site, 'shares');
  return (
    (shared && `the stream is shared with a thread at ${placeOf(shared)}`) ??
    escapeOfSite(flow, site) ??
    modeUseOfSite(site)
  );
}

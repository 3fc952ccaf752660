// Where to set the mode when the owner is set up by code: a constructor, or the statements of a block.
import { mayInterleave } from '../facts/interleaving.js';
import { type Change, type Slot, valueGivenBy } from '../facts/slots.js';
import { unwrap } from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { creationOf, settingsAfter, startsOff, statementOf, type Task } from './flag-changes.js';
import type { Setting } from './owned-stream.js';
import type { Setup } from './setup.js';

const Kind = ts.SyntaxKind;

export function settingsWithSetup(task: Task, setup: Setup): Setting[] | Obstacle {
  const { facts, stream, reading, flags, changes } = task;
  const { slot, fills, closes, writes, aliases } = stream;
  const isOwnStep = ({ at, base }: Change): boolean =>
    setup.stepOf(at) !== undefined && (!base || unwrap(base).kind === Kind.ThisKeyword);
  const stepOf = (node: ts.Node): number => setup.stepOf(node) ?? Infinity;
  const calls = writes.map(({ call }) => call);
  const events = [...fills, ...changes];
  const leak = setup.firstLeak([...slot.reads, ...events.map(({ at }) => at)]);
  const firstUse = [...calls, ...closes, ...aliases, ...[...stream.loans.values()].flat()].reduce(
    (first, node) => Math.min(first, stepOf(node)),
    leak,
  );
  const isEarly = (change: Change): boolean => isOwnStep(change) && stepOf(change.at) < firstUse;
  const declarations = [slot, ...flags].flatMap((each) => each.declarations);
  const unready = declarations.find(
    (declaration) =>
      stepOf(declaration) >= firstUse &&
      !(ts.isPropertyDeclaration(declaration) && !declaration.initializer && stepOf(declaration) < Infinity),
  );
  if (unready) return { why: 'the stream may already be in use when a value is given', at: unready };
  const isSureStep = ({ at }: Change): boolean =>
    !ts.isExpression(at) || (statementOf({ at }) ?? at).parent === setup.steps[stepOf(at)]?.parent;
  const isSetEarly = (each: Slot): boolean =>
    each.declarations.some((at) => valueGivenBy(at) !== 'nothing') ||
    each.changes.some((change) => isEarly(change) && isSureStep(change));
  const unset = reading?.flag.isFragile ? flags.find((each) => !isSetEarly(each)) : undefined;
  if (unset) return { why: 'the flag may not be set yet', at: unset.declarations[0] ?? slot.owner.node };

  const firstFill = Math.min(...fills.map((fill) => (isOwnStep(fill) ? stepOf(fill.at) : -1)));
  // A flag that is set before the slot can have been filled needs no setting of its own.
  const later = events.filter(
    (event) => !isEarly(event) && !(isOwnStep(event) && stepOf(event.at) < firstFill),
  );
  const flagSteps = [
    ...flags.flatMap((each) => each.declarations),
    ...changes.filter(isOwnStep).map(({ at }) => at),
  ].map(stepOf);
  const isFlagFixed = changes.every(isOwnStep) && (changes.every(isEarly) || fills.every(isOwnStep));
  const creations = fills.map((fill) =>
    flagSteps.every((step) => step < stepOf(fill.at)) ? creationOf(task, fill) : undefined,
  );
  const isRunEarly = (nodes: readonly Change[]): boolean =>
    setup.mayRunInBase(nodes.filter((each) => !isOwnStep(each)).map(({ at }) => at));
  if (isFlagFixed && creations.every((options) => options !== undefined) && !isRunEarly(fills))
    return creations.map((at, index) => ({ at, base: fills[index]?.base?.getText() ?? 'this' }));

  const early = events.filter(isEarly);
  const wanted = [...declarations, ...early.map(({ at }) => at)].reduce(
    (last, node) => Math.max(last, stepOf(node)),
    -1,
  );
  const last = setup.stepBefore(wanted);
  const sources = flags
    .flatMap((each) => [...each.declarations, ...each.changes.filter(isEarly).map(({ at }) => at)])
    .map(valueGivenBy)
    .filter((source) => source !== 'nothing');
  const filled = fills.find((fill) => isOwnStep(fill) && isSureStep(fill) && !fill.isUnsure);
  const runsInBase = isRunEarly(later);
  const needsStart = fills.some(isEarly) && (runsInBase || !startsOff(task, sources));
  const point = setup.pointAfter(wanted);
  if (needsStart && (!point || last >= firstUse))
    return { why: 'there is no place to set the mode before the owner is used', at: slot.owner.node };
  if (
    setup.isCalledEarly(Math.min(wanted, firstFill), last, [...calls, ...later.map(({ at }) => at)]) ||
    (runsInBase && (slot.name.startsWith('#') || reading?.flag.isFragile))
  )
    return { why: 'the owner may be used before its stream and its flag are both set', at: slot.owner.node };

  const deferred = new Set(later.filter((each) => !isOwnStep(each)).map(({ at }) => at));
  const isFilledInTime =
    filled &&
    !runsInBase &&
    (isEarly(filled) || !mayInterleave(facts.flow, setup.steps.slice(0, stepOf(filled.at) + 1), deferred));
  const mayBeClosed = (at: ts.Node): boolean =>
    closes.some((close) => stepOf(close) === Infinity || stepOf(close) <= stepOf(at));
  const rest = settingsAfter(task, later, stream.mayBeEmptied || !isFilledInTime, mayBeClosed);
  if (isObstacle(rest)) return rest;
  const lastEarly = [...slot.declarations, ...slot.changes.filter(isEarly).map(({ at }) => at)]
    .sort((a, b) => stepOf(a) - stepOf(b))
    .at(-1);
  return [
    ...(needsStart && point
      ? [
          {
            at: point,
            base: 'this',
            mayBeMissing: !filled || (lastEarly !== filled.at && stream.mayBeEmptied),
          },
        ]
      : []),
    ...rest,
  ];
}

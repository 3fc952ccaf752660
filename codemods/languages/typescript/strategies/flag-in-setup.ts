// Where to set the mode when the owner is set up by code: a constructor, or the statements of a block.
import { surelyExtends } from '../facts/callees.js';
import { mayInterleave } from '../facts/interleaving.js';
import { type Change, type Slot, valueGivenBy } from '../facts/slots.js';
import { classOf } from '../syntax/classes.js';
import { ts } from '../syntax/ts.js';
import { isAssignment, isThis } from '../syntax/nodes.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { creationOf, settingsAfter, startsOff, statementOf, type FlagTask } from './flag-changes.js';
import type { Setting } from './owned-stream.js';
import { Setup } from './setup.js';

/** The changes to a stream's slot and to its flag, placed among the steps of their owner's setup. */
class Timeline {
  readonly #task: FlagTask;
  readonly #setup: Setup;
  /** The first step at which the slot may hold a stream, or -1 if other code may fill it. */
  readonly firstFill: number;
  /** The first step at which a write may be made, or other code may run a change. */
  readonly firstUse: number;

  constructor(task: FlagTask, setup: Setup) {
    this.#task = task;
    this.#setup = setup;
    const { slot, fills, writes, closes, aliases, loans } = task.stream;
    const events = [...fills, ...slot.changes, ...task.changes].map(({ at }) => at);
    const uses = [...writes.map(({ call }) => call), ...closes, ...aliases, ...[...loans.values()].flat()];
    this.firstFill = Math.min(...fills.map((fill) => (this.isOwnStep(fill) ? this.stepOf(fill.at) : -1)));
    const leak = this.#firstHarmfulLeak(setup.firstLeak([...slot.reads, ...events]));
    this.firstUse = uses.reduce((first, node) => Math.min(first, this.stepOf(node)), leak);
  }

  stepOf(node: ts.Node): number {
    return this.#setup.stepOf(node) ?? Infinity;
  }

  /** Whether a step of the setup makes the change itself, and on this owner. */
  isOwnStep({ at, base }: Change): boolean {
    return this.stepOf(at) < Infinity && (!base || isThis(base));
  }

  /** Whether the setup makes the change before the stream can be used. */
  isEarly(change: Change): boolean {
    return this.isOwnStep(change) && this.stepOf(change.at) < this.firstUse;
  }

  /** Whether the change is made whenever its step runs, and not only in a branch of it. */
  isSure({ at }: Change): boolean {
    return (
      !ts.isExpression(at) ||
      (statementOf({ at }) ?? at).parent === this.#setup.steps[this.stepOf(at)]?.parent
    );
  }

  /** Whether one of `changes` that is not a step itself may be made while the steps `from` to `to` run. */
  mayRunDuring(changes: readonly Change[], from: number, to: number): boolean {
    const deferred = changes.filter((each) => !this.isOwnStep(each)).map(({ at }) => at);
    return mayInterleave(this.#task.facts.flow, this.#setup.steps.slice(from, to + 1), new Set(deferred));
  }

  /**
   * The first step at which handing `this` out matters. `id = register(this)` above the stream's field does
   * no harm yet, since there is no stream to write to.
   */
  #firstHarmfulLeak(leak: number): number {
    const { steps } = this.#setup;
    if (leak > this.firstFill || this.#task.stream.slot.binding) return leak;
    const isOnlyFill = (step: ts.Node): boolean =>
      step === steps[this.firstFill] &&
      this.#task.stream.fills.some(({ at }) => at === step || statementOf({ at }) === step);
    // An owner that has been handed out can be reached by a step that calls, and outlives one that throws.
    const isQuiet = (step: ts.Node): boolean =>
      this.#task.facts.purity.of(
        ts.isExpressionStatement(step) && isAssignment(step.expression) ? step.expression.right : step,
      );
    const isHarmful = (step: ts.Node, index: number): boolean =>
      index >= this.firstFill && !isOnlyFill(step) && (this.#setup.leaks(step) || !isQuiet(step));
    const harmful = steps.findIndex(isHarmful);
    return harmful < 0 ? steps.length + 1 : harmful;
  }
}

/** Refuses a stream or a flag that may get its first value only after the owner is in use. */
function lateFirstValue({ stream, flags, reading }: FlagTask, timeline: Timeline): Obstacle | undefined {
  const isBareField = (node: ts.Node): boolean =>
    ts.isPropertyDeclaration(node) && !node.initializer && timeline.stepOf(node) < Infinity;
  const late = [stream.slot, ...flags]
    .flatMap(({ declarations }) => declarations)
    .find((declaration) => timeline.stepOf(declaration) >= timeline.firstUse && !isBareField(declaration));
  if (late) return { why: 'the stream may be written to before the first value is given', at: late };
  const isSetEarly = ({ declarations, changes }: Slot): boolean =>
    declarations.some((at) => valueGivenBy(at) !== 'nothing') ||
    changes.some((change) => timeline.isEarly(change) && timeline.isSure(change));
  const unset = reading?.flag.throwsIfUnset ? flags.find((flag) => !isSetEarly(flag)) : undefined;
  return unset && { why: 'the flag may not be set yet', at: unset.declarations[0] ?? stream.slot.owner.node };
}

/** The mode goes into each creation, if the flag has its last value by then. */
function settingsAtCreation(task: FlagTask, setup: Setup, timeline: Timeline): Setting[] | undefined {
  const { flags, changes } = task;
  const { fills } = task.stream;
  const isOwnStep = (change: Change): boolean => timeline.isOwnStep(change);
  const isFixed =
    changes.every(isOwnStep) && (changes.every((each) => timeline.isEarly(each)) || fills.every(isOwnStep));
  const flagSteps = [...flags.flatMap((flag) => flag.declarations), ...changes.map(({ at }) => at)].map(
    (node) => timeline.stepOf(node),
  );
  if (
    !isFixed ||
    task.overrides.length > 0 ||
    setup.mayRunInBase(fills.filter((fill) => !isOwnStep(fill)).map(({ at }) => at))
  )
    return undefined;
  const settings = fills.flatMap((fill): Setting[] => {
    const at = flagSteps.every((step) => step < timeline.stepOf(fill.at))
      ? creationOf(task, fill)
      : undefined;
    return at ? [{ at, base: fill.base?.getText() ?? 'this' }] : [];
  });
  return settings.length === fills.length ? settings : undefined;
}

/** The setting in a subclass that has a `field` for the flag, unless the mode is surely off and stays so. */
function settingsInHeir(
  task: FlagTask,
  field: ts.Node,
  ownValues: readonly ts.Node[],
  mayBeMissing: boolean,
): Setting[] | Obstacle {
  const { facts, stream, reading, changes, overrides } = task;
  const heir = Setup.of(facts.flow, classOf(field));
  const step = heir.stepOf(field) ?? -1;
  const inherited = [...ownValues, ...overrides.filter((each) => heir.stepOf(each) !== undefined)];
  const isUntouched = heir.precedes(field) && changes.every(({ at }) => (heir.stepOf(at) ?? Infinity) > step);
  if (isUntouched && startsOff(task, inherited.map(valueGivenBy))) return [];
  const at = heir.pointAfter(step);
  const meanwhile = heir.steps.filter(ts.isPropertyDeclaration);
  return at &&
    surelyExtends(facts.flow, classOf(field), stream.slot.owner.node) &&
    !(reading?.flag.throwsIfUnset && valueGivenBy(field) === 'nothing') &&
    // An instance that its base has handed out stays in use if a later field throws.
    (heir.precedes(field) || meanwhile.every((each) => each.pos <= field.pos || facts.purity.of(each))) &&
    !mayInterleave(facts.flow, meanwhile, new Set(stream.writes.map(({ call }) => call))) &&
    heir.firstLeak([]) > heir.stepBefore(step)
    ? [{ at, base: 'this', mayBeMissing, mayBeClosed: stream.closes.length > 0 }]
    : { why: 'there is no place to set the mode after the flag is given a value', at: field };
}

/** One setting once the stream and the flag are both there, unless the flag starts off, and one after each later change. */
function settingsByStatement(task: FlagTask, setup: Setup, timeline: Timeline): Setting[] | Obstacle {
  const { stream, reading, flags, changes } = task;
  const { slot, fills, closes, writes } = stream;
  const { firstFill, firstUse } = timeline;
  const stepOf = (node: ts.Node): number => timeline.stepOf(node);
  const earlyPartsOf = ({ declarations, changes: own }: Slot): ts.Node[] => [
    ...declarations,
    ...own.filter((change) => timeline.isEarly(change)).map(({ at }) => at),
  ];
  // A flag that is set before the slot can have been filled needs no setting of its own.
  const later = [...fills, ...changes].filter(
    (event) => !timeline.isEarly(event) && !(timeline.isOwnStep(event) && stepOf(event.at) < firstFill),
  );
  const flagValues = flags.flatMap(earlyPartsOf).filter((part) => valueGivenBy(part) !== 'nothing');
  const filled = fills.find((fill) => timeline.isOwnStep(fill) && timeline.isSure(fill) && !fill.isUnsure);

  // Whatever a base class or an earlier step did to the flag is undone by the step that gives it its first value.
  const flagStep = Math.min(...flagValues.filter((at) => timeline.isSure({ at })).map(stepOf));
  const isReset =
    firstFill >= 0 &&
    flagStep >= 0 &&
    flagStep < Infinity &&
    !timeline.mayRunDuring(later, flagStep + 1, firstFill);
  // Assigning `this.#flag` throws until its field exists, so earlier code never reaches the setting that
  // follows.
  const isSealed =
    isReset &&
    flags.length === 1 &&
    flags[0]?.name.startsWith('#') === true &&
    ts.isPropertyDeclaration(flagValues[0] as ts.Node);
  const runsInBase =
    !isSealed && setup.mayRunInBase(later.filter((each) => !timeline.isOwnStep(each)).map(({ at }) => at));
  const leak = setup.firstLeak([...slot.reads, ...later.map(({ at }) => at)]);
  const runsBefore = (step: number): boolean =>
    runsInBase || (!isSealed && leak <= step && timeline.mayRunDuring(later, 0, step));
  const runsBeforeFill = filled ? runsBefore(stepOf(filled.at)) : runsInBase;

  const ready = [
    ...[slot, ...flags].flatMap(earlyPartsOf),
    ...changes.filter((change) => timeline.isEarly(change)).map(({ at }) => at),
  ].reduce((latest, node) => Math.max(latest, stepOf(node)), -1);
  const [point, last] = [setup.pointAfter(ready), setup.stepBefore(ready)];
  const isOff = (isReset || !runsBeforeFill) && startsOff(task, flagValues.map(valueGivenBy));
  const needsStart = fills.some((fill) => timeline.isEarly(fill)) && !isOff;
  if (needsStart && (!point || last >= firstUse))
    return { why: 'there is no place to set the mode before the owner is used', at: slot.owner.node };
  const sensitive = [...writes.map(({ call }) => call), ...later.map(({ at }) => at)];
  // Not even a guard can read `this.#stream` until its field exists.
  const isUnreadable = slot.name.startsWith('#') && slot.declarations.some((at) => runsBefore(stepOf(at)));
  const wouldThrow = runsBeforeFill && (isUnreadable || reading?.flag.throwsIfUnset);
  if (wouldThrow || setup.isCalledEarly(Math.min(ready, firstFill), last, sensitive))
    return { why: 'the owner may be used before its stream and its flag are both set', at: slot.owner.node };

  const mayBeClosed = (at: ts.Node): boolean =>
    closes.some((close) => stepOf(close) === Infinity || stepOf(close) <= stepOf(at));
  const mayBeMissing = stream.mayBeEmptied || !filled;
  const all = [
    settingsAfter(task, later, mayBeMissing || runsBeforeFill, mayBeClosed),
    ...task.overrides.map((field) => settingsInHeir(task, field, flagValues, mayBeMissing)),
  ];
  const rest = all.find(isObstacle) ?? (all as Setting[][]).flat();
  if (isObstacle(rest) || !needsStart || !point) return rest;
  const lastEarly = earlyPartsOf(slot)
    .sort((a, b) => stepOf(a) - stepOf(b))
    .at(-1);
  return [
    { at: point, base: 'this', mayBeMissing: !filled || (lastEarly !== filled.at && stream.mayBeEmptied) },
    ...rest,
  ];
}

export function settingsWithSetup(task: FlagTask, setup: Setup): Setting[] | Obstacle {
  const timeline = new Timeline(task, setup);
  return (
    lateFirstValue(task, timeline) ??
    settingsAtCreation(task, setup, timeline) ??
    settingsByStatement(task, setup, timeline)
  );
}

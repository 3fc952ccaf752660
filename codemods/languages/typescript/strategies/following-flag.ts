import { ts } from 'ts-morph';

import { closure } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { mayCall, mayInterleave } from '../facts/interleaving.js';
import { type Condition, conditionOf, storedConditionOf } from '../facts/options.js';
import { type Slot, type Slots, sourcesOf } from '../facts/slots.js';
import type { Flow } from '../flow/flow.js';
import type { Write } from '../flow/stream-values.js';
import { nodeOf } from '../rewrite/statements.js';
import { enclosingFunction, isFunction, isWithin, statementChanging, unwrap } from '../syntax/nodes.js';
import { placeOf } from '../syntax/parse.js';
import { bindingOf, Scopes } from '../syntax/scopes.js';
import { type Flag, flagBehind, ownResultOf } from './flag.js';
import { isCalledEarly, isOnSlot, type ModeChanges } from './mode-changes.js';
import type { OwnedStream } from './owned-stream.js';

interface Reading {
  readonly condition: Condition;
  readonly flag: Flag;
  /** What is evaluated between reading the flag and writing. */
  readonly window: readonly ts.Node[];
}

function readingOf(facts: Facts, slots: Slots, { slot }: OwnedStream, write: Write): Reading | undefined {
  const { optionsNode: options, call } = write;
  if (!options || !ts.isCallExpression(call)) return undefined;
  const stored = storedConditionOf(facts, options);
  const storedFlag = stored && flagBehind(facts, slots, slot.owner, stored.test);
  if (
    stored &&
    storedFlag &&
    (storedFlag.changes.length === 0 || enclosingFunction(stored.test) === enclosingFunction(call))
  ) {
    return { condition: stored, flag: storedFlag, window: stored.span };
  }
  const condition = conditionOf(facts, ownResultOf(facts, slot.owner, unwrap(options)) ?? options);
  const flag = flagBehind(facts, slots, slot.owner, condition.test);
  return flag && { condition, flag, window: call.arguments.filter(({ pos }) => pos >= options.pos) };
}

function isSameReading(a: Reading, b: Reading): boolean {
  const spelling = ({ condition }: Reading): string =>
    `${condition.appendsWhen} ${unwrap(condition.test).getText().replace(/\s/g, '')}`;
  return (
    spelling(a) === spelling(b) &&
    a.flag.names.every((name, index) => bindingOf(name) === bindingOf(b.flag.names[index] ?? name))
  );
}

/** The code that may run before `node` in its function. */
function codeBefore(node: ts.Node, owner: ts.Node): ts.Node[] {
  const earlier: ts.Node[] = [];
  for (
    let inner = node;
    inner !== owner && !isFunction(inner) && !ts.isSourceFile(inner);
    inner = inner.parent
  ) {
    if (ts.isIterationStatement(inner, false)) earlier.push(inner);
    const { pos } = inner;
    ts.forEachChild(inner.parent, (sibling) => void (sibling.end <= pos && earlier.push(sibling)));
  }
  return earlier;
}

/** `node`, and the calls by which the owner's own functions get to it. */
function routesTo(flow: Flow, node: ts.Node, owner: ts.Node): ts.Node[] {
  const isInOwnFunction = (call: ts.Node): boolean => {
    const caller = enclosingFunction(call);
    return caller !== undefined && isWithin(caller, owner);
  };
  const callsOf = (inner: ts.Node): ts.Node[] =>
    (flow.world.code.get(enclosingFunction(inner) ?? inner)?.calls ?? [])
      .map((call) => call.node)
      .filter(isInOwnFunction);
  return [...closure([node], callsOf)];
}

/** Whether the flag is plainly off once the owner is set up, as the mode of a new stream is. */
function startsOff(stream: OwnedStream, { condition, flag }: Reading, slots: Slots, last: number): boolean {
  const slot = slots.of(unwrap(condition.test));
  const isChanged = flag.changes.some((change) => (stream.setup.stepOf(change) ?? Infinity) <= last);
  const initial = slot?.declaration && sourcesOf({ ...slot, changes: [] })[0];
  return condition.appendsWhen === 'true' && !isChanged && initial?.kind === ts.SyntaxKind.FalseKeyword;
}

/** The mode is set once the owner is set up, and again after each change to the flag that every write consults. */
export function followFlag(facts: Facts, slots: Slots, stream: OwnedStream): ModeChanges | string {
  const { setup, slot, writes } = stream;
  const stranger = writes.find((write) => !isOnSlot(slots, stream, write));
  if (stranger)
    return `the stream is also written at ${placeOf(stranger.call)}, by code other than its owner`;
  const readings = writes.map((write) => readingOf(facts, slots, stream, write));
  const [reading] = readings;
  if (!reading || readings.includes(undefined))
    return "the choice to append is not a flag that only the stream's owner can change";
  if (!readings.every((other) => other && isSameReading(reading, other)))
    return 'its writes follow different conditions';

  const unready = 'the owner may be used before its stream and its flag are both set';
  const { flag, condition } = reading;
  const changes = [...new Set(flag.changes)];
  const firstUse = [...writes.map(({ call }) => call), ...stream.closes, ...stream.aliases].reduce(
    (first, node) => Math.min(first, setup.stepOf(node) ?? Infinity),
    setup.firstLeak([...slot.reads, ...changes], [slot, ...flag.slots]),
  );
  const declarations = flag.slots.map(({ declaration }) => (declaration && setup.stepOf(declaration)) ?? -1);
  const earlyChanges = changes
    .map((change) => setup.stepOf(change) ?? Infinity)
    .filter((step) => step < firstUse);
  const wanted = Math.max(stream.filledAt, ...declarations, ...earlyChanges);
  const last = setup.stepBefore(wanted);
  const isSetLate = (each: Slot): boolean =>
    sourcesOf(each).length === each.changes.length &&
    each.changes.some((change) => (setup.stepOf(change) ?? -1) > last);
  if (last >= firstUse || flag.slots.some(isSetLate)) return unready;

  const start = startsOff(stream, reading, slots, last) ? [] : [setup.pointAfter(wanted)];
  const later = changes.filter((change) => (setup.stepOf(change) ?? Infinity) > last);
  const statements = later.map(statementChanging);
  const buried = later.find((_, index) => !statements[index]);
  if (buried) return `the flag changes inside an expression at ${placeOf(buried)}`;
  if (start.includes(undefined)) return 'the class has no constructor to set the mode in';
  const points = [...start, ...statements.map((after) => after && { after })].filter(
    (point) => point !== undefined,
  );

  const { flow } = facts;
  const changeSet = new Set(changes);
  if (isCalledEarly(flow, stream, last, [...writes.map(({ call }) => call), ...later])) return unready;
  if (readings.some((each) => mayInterleave(flow, each?.window ?? [], changeSet)))
    return 'the flag may change between being read and the write';
  const afterClose = later.find((change) =>
    mayCall(
      flow,
      routesTo(flow, change, slot.owner).flatMap((node) => codeBefore(node, slot.owner)),
      new Set(stream.closes),
    ),
  );
  if (afterClose) return `the flag changes at ${placeOf(afterClose)} after the stream may have been closed`;
  const bindings = [slot.binding, ...flag.names.map(bindingOf)].filter((binding) => binding !== undefined);
  const hidden = points
    .map(nodeOf)
    .find((at) =>
      bindings.some(
        (binding) => Scopes.of(at).lookUp(binding.name, ts.isBlock(at) ? at : at.parent) !== binding,
      ),
    );
  return hidden ? `a name that it needs is hidden at ${placeOf(hidden)}` : { points, condition };
}

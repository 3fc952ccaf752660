// Setting the mode after each statement that changes the flag.
import type { Facts } from '../facts/facts.js';
import { mayInterleave } from '../facts/interleaving.js';
import { type Change, isSameObject, type Slot, valueGivenBy } from '../facts/slots.js';
import { definitionsOf } from '../flow/accesses.js';
import { memberOf } from '../flow/flow.js';
import { ANY } from '../flow/wiring.js';
import { isPrototype } from '../syntax/classes.js';
import {
  contains,
  isAssignment,
  isIncrement,
  isThis,
  statementsOf,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import { bindingOf, isFixed } from '../syntax/scopes.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { type Reading } from './common-condition.js';
import { optionsToExtend } from './create-mode.js';
import { type Fill, isPoint, type OwnedStream, type Setting } from './owned-stream.js';

/** A stream whose mode is to follow a flag. */
export interface FlagTask {
  readonly facts: Facts;
  readonly stream: OwnedStream;
  /** Absent where every write appends. */
  readonly reading?: Reading;
  /** The slots that the condition reads, and below, the assignments to them. */
  readonly flags: readonly Slot[];
  readonly changes: readonly Change[];
  /** The fields by which subclasses give the flag a value. */
  readonly overrides: readonly ts.Node[];
}

/**
 * The statement that ends with `change`, such as `this.append = on;`, so that the mode can be set right after
 * it.
 */
export function statementOf({ at }: Change): ts.ExpressionStatement | undefined {
  const isWhole = (node: ts.Node): boolean =>
    isAssignment(node) || isIncrement(node) || ts.isDeleteExpression(node);
  const change = ts.isCallExpression(at)
    ? at
    : ts.findAncestor(
        at.parent,
        (node) => isWhole(node) || (!ts.isExpression(node) && !ts.isObjectLiteralElement(node) && 'quit'),
      );
  const statement = change && wrapped(change).parent;
  return statement && ts.isExpressionStatement(statement) ? statement : undefined;
}

/** Where the mode is set for a change that is no statement: in the creation that it stores, or in its arrow's body. */
function placeInExpression(task: FlagTask, change: Change): Setting['at'] | undefined {
  const fill = task.stream.fills.find(({ at }) => at === change.at);
  if (fill) {
    const flagChanges = new Set(task.changes.map(({ at }) => at));
    return mayInterleave(task.facts.flow, [fill.source], flagChanges) ? undefined : creationOf(task, fill);
  }
  const { parent: assignment } = change.at;
  const { parent: arrow } = wrapped(assignment);
  return isAssignment(assignment) &&
    ts.isArrowFunction(arrow) &&
    arrow.body.getFullText().replace(/^\s*(?:\((.*)\)$)?/s, '$1') === assignment.getText()
    ? { inBody: assignment }
    : undefined;
}

/**
 * Whether the flag's first values, `sources`, all say not to append, as in `append = false`. A new stream
 * agrees.
 */
export function startsOff(
  { facts, reading, flags, changes }: FlagTask,
  sources: readonly ReturnType<typeof valueGivenBy>[],
): boolean {
  const test = reading && unwrap(reading.condition.test);
  const isBare =
    test &&
    !reading.condition.equals &&
    flags.length === 1 &&
    changes.length === reading.flag.changes.length &&
    (ts.isIdentifier(test) || ts.isPropertyAccessExpression(test)) &&
    !reading.flag.throwsIfUnset;
  if (
    !isBare ||
    (test as ts.PropertyAccessExpression).name?.text !== (ts.isIdentifier(test) ? undefined : flags[0]?.name)
  )
    return false;
  const off = reading.condition.appendsWhen === 'false' ? /^true$/ : /^(?:false|0)$/;
  return (
    (sources.length > 0 || reading.condition.appendsWhen === 'true') &&
    sources.every((source) => typeof source === 'object' && off.test(source.getText())) &&
    reading.flag.spelling.aliases.size === 0 &&
    facts.flow.valuesOf(test).length > 0
  );
}

/** The options of the creation that `fill` is, if the mode can go there. */
export function creationOf({ facts }: FlagTask, { source }: Fill): ts.Expression | undefined {
  const site = ts.isExpression(source) ? unwrap(source) : undefined;
  const options = site && facts.streams.creationAt(site) ? optionsToExtend(facts, site) : undefined;
  return isObstacle(options) ? undefined : options;
}

/** Whether, by the end of its statement, the change may have been used or broken off, or `base` give another object. */
function isDrawnOut({ facts, stream }: FlagTask, { at, base }: Change): boolean {
  const { flow, purity } = facts;
  const { left, right } =
    (ts.findAncestor(
      at,
      (node) => isAssignment(node) || ((ts.isStatement(node) || ts.isCallExpression(node)) && 'quit'),
    ) as Partial<ts.BinaryExpression>) ?? {};
  const binding = base && bindingOf(unwrap(base));
  const isSteady = !base || isThis(base) || (binding && isFixed(binding));
  if (!isSteady && !purity.of(right)) return true;
  if (left ? unwrap(left) === at : !ts.isCallExpression(at)) return false;
  // A pattern or a copy assigns several members in turn.
  const setters = stream.slot.owner.things
    .flatMap((each) => definitionsOf(flow, memberOf(each, ANY)))
    .flatMap((store) => (ts.isSetAccessor(store.at) && store.at.body) || []);
  const mayFail = (node: ts.Node): boolean =>
    node !== left &&
    (ts.isObjectLiteralExpression(node) || ts.isArrayLiteralExpression(node) || ts.isCallExpression(node));
  return (
    (left !== undefined && contains(left, mayFail)) ||
    mayInterleave(flow, setters, new Set(stream.writes.map(({ call }) => call)))
  );
}

/** Whether the owner has no stream by the end of `statement`, as after `this.stream = null; this.append = false;`. */
function followsEmptying({ facts, stream }: FlagTask, { base }: Change, statement: ts.Node): boolean {
  const fills = new Set(stream.fills.map(({ at }) => at));
  const upToIt = statementsOf(statement.parent)?.filter(({ pos }) => pos < statement.end) ?? [];
  return stream.slot.changes.some((each) => {
    const index = upToIt.indexOf(statementOf(each) as ts.Statement);
    const isSameOwner = base && each.base ? isSameObject(base, each.base) : base === each.base;
    const isSure = index >= 0 && isSameOwner && wrapped(each.at).parent.getChildAt(1).getText() === '=';
    return isSure && !mayInterleave(facts.flow, upToIt.slice(index), fills);
  });
}

const isLookup = (node: ts.Node): boolean => ts.isCallExpression(node) || ts.isElementAccessExpression(node);

/**
 * A setting after each of `changes`. Two in a row, as in `this.a = x; this.b = y;`, share the one after the
 * second.
 */
export function settingsAfter(
  task: FlagTask,
  changes: readonly Change[],
  mayBeMissing: boolean,
  mayBeClosed: (at: ts.Node) => boolean,
): Setting[] | Obstacle {
  const { facts, stream } = task;
  const { slot, fills } = stream;
  const byStatement = new Map<ts.Node, Change>(
    changes.map((change) => [statementOf(change) ?? change.at, change]),
  );
  const isPair = (first: Change | undefined, second: Change | undefined): boolean => {
    const source = second && first !== second ? valueGivenBy(second.at) : undefined;
    const isSameOwner =
      first?.base && second?.base ? isSameObject(first.base, second.base) : first && !first.base;
    return isSameOwner === true && typeof source === 'object' && facts.purity.of(source);
  };
  const settings: Setting[] = [];
  for (const [statement, change] of byStatement) {
    const { at, base } = change;
    const after = ts.isExpressionStatement(statement) ? { after: statement } : undefined;
    // After `stream ??= …` a statement would run at every use, and not only for a new stream.
    const isLazy = fills.some((fill) => fill.at === at && fill.isUnsure);
    const place = after && !isLazy ? after : (placeInExpression(task, change) ?? after);
    const siblings: readonly ts.Node[] = statementsOf(statement.parent) ?? [];
    const isLookedUp =
      base?.getStart() === statement.getStart() &&
      !slot.binding &&
      siblings.length > 0 &&
      isAssignment(at.parent) &&
      contains(base, facts.purity.of(base) ? ts.isCallExpression : isLookup);
    if (!place || (isPoint(place) && !isLookedUp && isDrawnOut(task, change)))
      return { why: 'the stream or its flag changes inside an expression', at };
    const isNamable = slot.binding
      ? at.getSourceFile() === slot.owner.node.getSourceFile()
      : base &&
        !isPrototype(base) &&
        !ts.isOptionalChain(at) &&
        facts.slots.isOwner(slot.owner, base) &&
        (isLookedUp ? place === after : facts.purity.of(base) && !contains(base, ts.isCallExpression));
    if (!isNamable) return { why: 'the flag changes where its stream cannot be named', at };
    const [previous, next] = [-1, 1].map((step) =>
      byStatement.get(siblings[siblings.indexOf(statement) + step] as ts.Node),
    );
    if (isPair(change, next) || followsEmptying(task, change, statement)) continue;
    const isNew = [change, isPair(previous, change) ? previous : undefined].some((each) =>
      fills.some((fill) => fill.at === each?.at && !fill.isUnsure),
    );
    settings.push({
      at: place,
      base: base?.getText(),
      unnamed: isLookedUp ? base : undefined,
      mayBeMissing: !isNew && mayBeMissing,
      mayBeClosed: !isNew && mayBeClosed(at),
    });
  }
  return settings;
}

// Setting the mode after each statement that changes the flag.
import type { Facts } from '../facts/facts.js';
import { mayInterleave } from '../facts/interleaving.js';
import { type Change, isSameObject, type Slot, valueGivenBy } from '../facts/slots.js';
import { isPrototype } from '../syntax/classes.js';
import { contains, isAssignment, isWithin, statementsOf, unwrap, wrapped } from '../syntax/nodes.js';
import { ts } from '../syntax/ts.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { type Reading } from './common-condition.js';
import { optionsToExtend } from './create-mode.js';
import type { Fill, OwnedStream, Setting } from './owned-stream.js';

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
    isAssignment(node) ||
    ts.isPostfixUnaryExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isDeleteExpression(node);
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
  const settings: Setting[] = [];
  for (const [statement, change] of byStatement) {
    const { at, base } = change;
    const after = ts.isExpressionStatement(statement) ? { after: statement } : undefined;
    // After `stream ??= …` a statement would run at every use, and not only for a new stream.
    const isLazy = fills.some((fill) => fill.at === at && fill.isUnsure);
    const place = after && !isLazy ? after : (placeInExpression(task, change) ?? after);
    if (!place) return { why: 'the stream or its flag changes inside an expression', at };
    const isNamable = slot.binding
      ? at.getSourceFile() === slot.owner.node.getSourceFile()
      : base &&
        !isPrototype(base) &&
        facts.slots.isOwner(slot.owner, base) &&
        facts.purity.of(base) &&
        !contains(base, ts.isCallExpression);
    if (!isNamable || (slot.name.startsWith('#') && !isWithin(at, slot.owner.node)))
      return { why: 'the flag changes where its stream cannot be named', at };
    const siblings: readonly ts.Node[] = statementsOf(statement.parent) ?? [];
    const [previous, next] = [-1, 1].map((step) =>
      byStatement.get(siblings[siblings.indexOf(statement) + step] as ts.Node),
    );
    const source = next && next !== change ? valueGivenBy(next.at) : undefined;
    const isSameOwner = base && next?.base ? isSameObject(base, next.base) : !base;
    if (isSameOwner && typeof source === 'object' && facts.purity.of(source)) continue;
    const isNew = [change, previous].some(
      (each) =>
        each &&
        fills.some((fill) => fill.at === each.at && !fill.isUnsure) &&
        (!base || (each.base && isSameObject(base, each.base))),
    );
    settings.push({
      at: place,
      base: base?.getText(),
      mayBeMissing: !isNew && mayBeMissing,
      mayBeClosed: !isNew && mayBeClosed(at),
    });
  }
  return settings;
}

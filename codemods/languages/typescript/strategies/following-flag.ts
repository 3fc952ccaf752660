// Keeps a stream's mode equal to its owner's flag: once the owner is set up, and again wherever either changes.
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import { codeBetween, mayCall, mayInterleave } from '../facts/interleaving.js';
import { type Change, isSameObject, type Slot, type Slots, sourceOf } from '../facts/slots.js';
import { nodeOf } from '../rewrite/statements.js';
import { isPrototype } from '../syntax/classes.js';
import {
  contains,
  enclosingFunction,
  enclosingStatement,
  isAssignment,
  isFunction,
  isWithin,
  statementsOf,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { bindingOf, Scopes } from '../syntax/scopes.js';
import type { Obstacle } from '../uses/mentions.js';
import { optionsToExtend } from './create-mode.js';
import type { Fill, ModePlan, OwnedStream, Setting } from './owned-stream.js';
import { movable, type Reading } from './readings.js';
import { isObstacle } from './rewrite.js';
import type { Setup } from './setup.js';

const Kind = ts.SyntaxKind;

interface Task {
  readonly facts: Facts;
  readonly slots: Slots;
  readonly stream: OwnedStream;
  /** Absent where every write appends. */
  readonly reading?: Reading;
  readonly flags: readonly Slot[];
  readonly changes: readonly Change[];
}

/** The statement that does nothing after making `change`. */
function statementOf({ at }: Change): ts.ExpressionStatement | undefined {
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

/** Whether the flag is plainly off as `declarations` leave it, as the mode of a new stream is. */
function startsOff(
  { facts, reading, flags, changes }: Task,
  sources: readonly ReturnType<typeof sourceOf>[],
): boolean {
  const test = reading && unwrap(reading.condition.test);
  const isBare =
    test &&
    flags.length === 1 &&
    changes.length === reading.flag.changes.length &&
    (ts.isIdentifier(test) || ts.isPropertyAccessExpression(test)) &&
    !reading.flag.isFragile;
  if (
    !isBare ||
    facts.flow.valuesOf(test).length === 0 ||
    (test as ts.PropertyAccessExpression).name?.text !== (ts.isIdentifier(test) ? undefined : flags[0]?.name)
  )
    return false;
  const off = reading.condition.appendsWhen === 'false' ? /^true$/ : /^(?:false|0)$/;
  return (
    sources.length > 0 &&
    sources.every((source) => typeof source === 'object' && off.test(source.getText())) &&
    reading.flag.spelling.aliases.size === 0
  );
}

/** The options of the creation that `fill` is, if the mode can go there. */
function creationOf({ facts }: Task, { source }: Fill): ts.Expression | undefined {
  const site = ts.isExpression(source) ? unwrap(source) : undefined;
  const options = site && facts.streams.creationAt(site) ? optionsToExtend(facts, site) : undefined;
  return isObstacle(options) ? undefined : options;
}

/** The settings after `changes`. One is left out where the next statement makes another and can do nothing else. */
function settingsAfter(
  task: Task,
  changes: readonly Change[],
  mayBeMissing: boolean,
  mayBeClosed: (at: ts.Node) => boolean,
): Setting[] | Obstacle {
  const { facts, slots, stream } = task;
  const { slot, fills } = stream;
  const byStatement = new Map(changes.map((change) => [statementOf(change), change]));
  const settings: Setting[] = [];
  for (const [statement, change] of byStatement) {
    const { at, base } = change;
    if (!statement) return { why: 'the flag changes inside an expression', at };
    const isNamable = slot.binding
      ? at.getSourceFile() === slot.owner.node.getSourceFile()
      : base &&
        !isPrototype(base) &&
        slots.isOwner(slot.owner, base) &&
        facts.purity.of(base) &&
        !contains(base, ts.isCallExpression);
    if (!isNamable || (slot.name.startsWith('#') && !isWithin(at, slot.owner.node)))
      return { why: 'the flag changes where its stream cannot be named', at };
    const siblings = statementsOf(statement.parent) ?? [];
    const next = byStatement.get(siblings[siblings.indexOf(statement) + 1] as ts.ExpressionStatement);
    const source = next && next !== change ? sourceOf(next.at) : undefined;
    const isSameOwner = base && next?.base ? isSameObject(base, next.base) : !base;
    if (isSameOwner && typeof source === 'object' && facts.purity.of(source)) continue;
    const previous = byStatement.get(siblings[siblings.indexOf(statement) - 1] as ts.ExpressionStatement);
    const isNew = [change, previous].some(
      (each) =>
        each &&
        fills.some((fill) => fill.at === each.at && !fill.isUnsure) &&
        (!base || (each.base && isSameObject(base, each.base))),
    );
    settings.push({
      at: { after: statement },
      base: base?.getText(),
      mayBeMissing: !isNew && mayBeMissing,
      mayBeClosed: !isNew && mayBeClosed(at),
    });
  }
  return settings;
}

/** For `{ stream, flags }` and its like, which has no code of its own to set it up. */
function settingForLiteral(task: Task, fill: Fill): Setting[] | Obstacle {
  const { facts, flags, changes, reading } = task;
  const literal = fill.at.parent;
  const sources = flags.map((flag) =>
    flag.declarations
      .filter(({ parent }) => parent === literal)
      .map(sourceOf)
      .at(-1),
  );
  if (startsOff(task, sources)) return [];
  const statement = enclosingStatement(literal) as ts.Statement;
  const mayRunMeanwhile = (target: ts.Node): boolean =>
    isWithin(target, statement) ||
    enclosingFunction(target) !== enclosingFunction(bindingOf(target)?.declaration ?? target) ||
    enclosingFunction(target) !== enclosingFunction(literal);
  const isSettled = (source: ts.Node): boolean =>
    facts.purity.of(source) &&
    !contains(source, (node) => bindingOf(node)?.assignments.some(mayRunMeanwhile) ?? false);
  const isSpeltOut =
    sources.every((source) => typeof source === 'object' && isSettled(source)) &&
    [...(reading?.flag.spelling.bases ?? [])].every(
      ({ parent }) =>
        !ts.isPropertyAccessExpression(parent) || flags.some(({ name }) => name === parent.name.text),
    );
  const initializers = new Map(flags.map(({ name }, index) => [name, sources[index] as ts.Expression]));
  const options = isSpeltOut ? creationOf(task, fill) : undefined;
  const variable = wrapped(literal).parent;
  const name =
    ts.isVariableDeclaration(variable) &&
    ts.isIdentifier(variable.name) &&
    variable.parent.parent === statement &&
    variable === (variable.parent as ts.VariableDeclarationList).declarations.at(-1)
      ? variable.name.text
      : undefined;
  if (options && (changes.length === 0 || name === undefined)) return [{ at: options, initializers }];
  if (name !== undefined) return [{ at: { after: statement }, base: name, mayBeMissing: fill.isUnsure }];
  const stream = bindingOf(unwrap(fill.source as ts.Expression));
  const isDeclaredAbove = (node: ts.Node): boolean =>
    !contains(
      node,
      (each) =>
        (bindingOf(each)?.declaration.end ?? 0) > statement.pos &&
        isWithin(bindingOf(each)?.declaration ?? each, statement),
    );
  if (
    stream &&
    isSpeltOut &&
    enclosingFunction(statement) === enclosingFunction(literal) &&
    [fill.source, ...initializers.values()].every(isDeclaredAbove)
  )
    return [{ at: { before: statement }, stream: stream.name, initializers, mayBeMissing: fill.isUnsure }];
  return { why: 'there is no place to set the mode as the object is made', at: literal };
}

function settingsForLiterals(task: Task): Setting[] | Obstacle {
  const { stream, changes, reading, flags } = task;
  const { slot, fills, closes, mayBeEmptied } = stream;
  const isLacking = (each: Slot): boolean =>
    slot.owner.things.some(({ node }) => !each.declarations.some(({ parent }) => parent === node));
  if (reading?.flag.isFragile && flags.some(isLacking))
    return { why: 'the flag may not be set yet', at: slot.owner.node };
  const later = fills.filter(({ at }) => !slot.declarations.includes(at));
  const all = [
    ...fills.filter((fill) => !later.includes(fill)).map((fill) => settingForLiteral(task, fill)),
    settingsAfter(task, [...later, ...changes], mayBeEmptied || isLacking(slot), () => closes.length > 0),
  ];
  return all.find(isObstacle) ?? (all as Setting[][]).flat();
}

function settingsWithSetup(task: Task, setup: Setup): Setting[] | Obstacle {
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
    each.declarations.some((at) => sourceOf(at) !== 'nothing') ||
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
    .map(sourceOf)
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

/** What stands in the way of a flag that changes out of the owner's sight: all is well if the stream is done by then. */
function outerChange({ facts, stream, reading }: Task, settings: readonly Setting[]): Obstacle | undefined {
  const { outerChanges = [], openAt } = reading?.flag ?? {};
  const at = openAt ?? outerChanges[0];
  if (!at) return undefined;
  const [first] = settings.map((each) => ('kind' in each.at ? each.at : nodeOf(each.at)));
  const isUndisturbed = ({ call }: { call: ts.Node }): boolean => {
    const between = first && codeBetween(first, call as ts.CallExpression);
    return (
      between !== undefined &&
      !mayInterleave(facts.flow, between, new Set(outerChanges), openAt !== undefined)
    );
  };
  const isShortLived =
    stream.slot.binding !== undefined && settings.length === 1 && stream.writes.every(isUndisturbed);
  return isShortLived
    ? undefined
    : openAt
      ? {
          why: 'code out of view may change the flag that is read',
          at: ts.isSourceFile(at) && reading ? reading.condition.test : at,
        }
      : { why: 'the flag changes away from its stream', at };
}

/** `File.prototype.append = true`, beside the constructor and before anything has called it. */
function isDefault({ flow }: Facts, { slot }: OwnedStream, { at, base }: Change): boolean {
  const statement = statementOf({ at });
  const { node } = slot.owner;
  if (!statement || !isPrototype(base ?? at) || !isFunction(node) || !node.body) return false;
  const above = statementsOf(statement.parent)?.filter(({ end }) => end <= statement.end) ?? [];
  return statement.parent === enclosingStatement(node).parent && !mayCall(flow, above, new Set([node.body]));
}

export function followFlag(
  facts: Facts,
  slots: Slots,
  stream: OwnedStream,
  setup: Setup | undefined,
  reading?: Reading,
): ModePlan | Obstacle {
  const task: Task = {
    facts,
    slots,
    stream,
    reading,
    flags: [...(reading?.flag.slots ?? [])],
    changes: reading?.flag.changes.filter((change) => !isDefault(facts, stream, change)) ?? [],
  };
  const settings = setup ? settingsWithSetup(task, setup) : settingsForLiterals(task);
  if (isObstacle(settings)) return settings;
  const bindings = [stream.slot.binding, ...(reading?.flag.names ?? []).map(bindingOf)].filter(
    (binding) => binding !== undefined,
  );
  const hidden = settings
    .map(({ at }) => ('kind' in at ? at : nodeOf(at)))
    .find((at) =>
      bindings.some(
        (binding) =>
          Scopes.of(at).lookUp(
            binding.name,
            ts.isBlock(at) && statementsOf(at.parent) === undefined ? at : at.parent,
          ) !== binding,
      ),
    );
  if (hidden) return { why: 'a name that the flag needs is hidden', at: hidden };
  return (
    outerChange(task, settings) ?? {
      settings,
      condition: reading && movable(reading),
    }
  );
}

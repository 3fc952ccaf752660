// What `set-property` must know of the streams in one slot, and the form of the plan that it makes for them.
import { ts } from '../syntax/ts.js';

import { ZX_STREAM_MODE_APPEND } from '../../../../runtime/index.js';
import { allOf } from '../../../model/collections.js';
import type { Facts } from '../facts/facts.js';
import { type Ownership, writesOfBorrower } from '../facts/ownership.js';
import { type Change, type Slot, valueGivenBy } from '../facts/slots.js';
import { ownerTrail } from '../flow/accesses.js';
import type { Flow, Member } from '../flow/flow.js';
import { namesOf } from '../flow/keys.js';
import { calleesAt } from '../flow/lookups.js';
import { NEUTRAL_OPERATIONS, type Write } from '../flow/streams.js';
import { isHandle, isThing, type Value } from '../flow/values.js';
import { ANY } from '../flow/wiring.js';
import type { Movable } from '../rewrite/conditions.js';
import { nodeOf, type Point } from '../rewrite/statements.js';
import { callOf, isAssignment, statementChanging, wrapped } from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';
import { type Obstacle, obstacleAt } from '../uses/obstacles.js';
import { createdWith, earliest, escapeIn, eventsIn, modeUseIn } from './rewrite.js';
import { Setup } from './setup.js';

/** A declaration or a change that puts a stream in its slot. */
export interface Fill extends Change {
  readonly source: ts.Node;
  /** It may leave the slot empty, or leave an older stream in it. */
  readonly isUnsure: boolean;
}

/** The streams that one slot holds, each from its creation on, with all that is ever done to them. */
export interface OwnedStream {
  readonly slot: Slot;
  /** Absent for an object literal. */
  readonly setup?: Setup;
  readonly sites: readonly ts.Node[];
  readonly fills: readonly Fill[];
  readonly mayBeEmptied: boolean;
  readonly writes: readonly Write[];
  readonly closes: readonly ts.Node[];
  /**
   * For each plain write in a function that only borrows the stream, the calls that lend it:
   * `writeHeader(stream)`.
   */
  readonly loans: ReadonlyMap<Write, readonly ts.Node[]>;
  /** The reads of the slot, and the assignments in expressions, after which other code may keep the stream: `list.push(stream)`. */
  readonly aliases: readonly ts.Node[];
}

/** One place at which the mode is brought in line: by a statement, or in the options of a creation. */
export interface Setting {
  readonly at: Point | ts.Expression;
  /** How to name the stream there, if not by its slot. */
  readonly stream?: string;
  /** How to name the owner there, such as `this` or `file`. */
  readonly base?: string;
  /** The owner is looked up by this, as in `lookup(fd).flags = flags`, and is first put in a constant. */
  readonly unnamed?: ts.Expression;
  /**
   * Inside `{ stream, append: on }` the object does not exist yet, so `on` stands for its member `append`.
   */
  readonly initializers?: ReadonlyMap<string, ts.Expression>;
  /** The mode goes off here, for the last plain writes. */
  readonly turnsOff?: boolean;
  readonly mayBeMissing?: boolean;
  readonly mayBeClosed?: boolean;
}

export const isPoint = (at: Setting['at']): at is Point => !('kind' in at);
export const placeOfSetting = ({ at }: Setting): ts.Node => (isPoint(at) ? nodeOf(at) : at);

/** Where to set the mode, and to what: the value of `condition`, or on for good. */
export interface ModePlan {
  readonly settings: readonly Setting[];
  readonly condition?: Movable;
  /** The names in the condition. */
  readonly names?: readonly ts.Identifier[];
}

/** Such as `null` or `ZX_HANDLE_INVALID`. */
const isEmpty = (value: Value): boolean => value.kind === 'constant' && !value.value;

/** Whether `read` only asks if there is a stream. */
function isTest(read: ts.Node): boolean {
  const { parent } = wrapped(read);
  const isCompared = ts.isBinaryExpression(parent) && /^(?:[=!]==?|&&)$/.test(parent.operatorToken.getText());
  return isCompared || ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent);
}

/** Code that goes through all of an owner's members, as with `Object.values(this)`, may close each. */
function blindReadsOf(flow: Flow, member: Member): ts.Node[] {
  const isOrdinary = member.owner.form === 'instance' && !member.name.startsWith('#');
  const reads = isOrdinary ? ownerTrail(flow, member).reads : [];
  return reads
    .filter((read) => namesOf(flow, read.key).includes(ANY) && !callOf(read.at))
    .map(({ at }) => at);
}

/** The streams in `slot`, or why they cannot be said to be the slot's own. */
export function ownedStream(
  facts: Facts,
  ownership: Ownership,
  slot: Slot,
  setup?: Setup,
): OwnedStream | Obstacle {
  const { flow, streams } = facts;
  if (slot.openAt) return { why: 'other code gets the means to replace the stream', at: slot.openAt };
  const fills: Fill[] = [];
  const aliases: ts.Node[] = [];
  let mayBeEmptied = false;
  for (const change of [...slot.declarations.map((at) => ({ at })), ...slot.changes]) {
    const { at } = change;
    const source = valueGivenBy(at);
    if (source === 'nothing') {
      mayBeEmptied ||= !slot.declarations.includes(at);
      continue;
    }
    const values = source
      ? flow.valuesOf(ts.isBindingElement(source) || ts.isParameter(source) ? source.name : source)
      : [];
    mayBeEmptied ||= values.some(isEmpty);
    if (allOf(values, isEmpty)) continue;
    const isKept =
      !source ||
      slot.binding !== undefined ||
      !ts.isParameter(source) ||
      ownership.isHandedOnOnce(bindingOf(source.name));
    if (!source || !isKept || !ownership.isFresh(source))
      return { why: 'a stream that other code may also hold is stored', at };
    const { parent } = wrapped(at);
    if (!slot.declarations.includes(at) && !statementChanging(at)) {
      if (setup?.stepOf(at) !== undefined) return { why: 'the stream is stored inside an expression', at };
      aliases.push(parent);
    }
    const isLazy = isAssignment(parent) && parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken;
    fills.push({ ...change, source, isUnsure: isLazy || values.some(isEmpty) });
  }
  const sites = [
    ...new Set(
      slot.inputs.flatMap((input) =>
        flow
          .valuesOf(input)
          .filter(isHandle)
          .map(({ site }) => site),
      ),
    ),
  ];
  const life = streams.lifeOf([...slot.inputs, ...aliases], sites);
  const lateCloses = sites
    .flatMap((site) => eventsIn(streams.lifeOfSite(site), 'closes'))
    .filter((close) => ownership.lateCloses.has(close));
  // The mode is first set without a guard, so the constructor itself must store the stream.
  const mayComeFirst = (close: ts.Node): boolean =>
    fills.some(({ at }) => setup?.stepOf(at) === undefined) ||
    calleesAt(flow, ownership.lateCloses.get(close) as ts.Node).some(
      (maker) => !isThing(maker) || maker.node !== slot.owner.node,
    );
  const obstacle =
    obstacleAt(lateCloses.find(mayComeFirst), 'the stream may be closed before it is stored') ??
    obstacleAt(
      sites.find((site) => createdWith(facts, site, ZX_STREAM_MODE_APPEND) !== false),
      'the stream may be created in append mode',
    ) ??
    obstacleAt(setup?.rerun(), 'the constructor may run again') ??
    obstacleAt(earliest(eventsIn(life, 'shares')), 'the stream is shared with a thread') ??
    escapeIn(facts, life) ??
    modeUseIn(life);
  if (obstacle) return obstacle;

  const loans = new Map<Write, ts.Node[]>();
  for (const read of slot.reads) {
    if (
      isTest(read) ||
      [...NEUTRAL_OPERATIONS, 'writev', 'close'].includes(streams.operationOn(read)?.name ?? '')
    )
      continue;
    const lent = writesOfBorrower(facts, read);
    if (!lent) aliases.push(read);
    for (const write of lent ?? []) loans.set(write, [...(loans.get(write) ?? []), read.parent]);
  }
  return {
    slot,
    setup,
    sites,
    fills,
    mayBeEmptied,
    writes: [...life.writes],
    closes: [
      ...eventsIn(life, 'closes'),
      ...lateCloses,
      ...[...life.members].flatMap((member) => blindReadsOf(flow, member)),
    ],
    loans,
    aliases,
  };
}

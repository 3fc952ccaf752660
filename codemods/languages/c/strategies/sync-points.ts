// The places at which the mode of a member stream has to be set, for it to agree with its flags at every write.
import { type HeldEvent, MESSAGES } from '../../native/flow/streams.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { ifOf, isJump, runsWith, statementInBlock } from '../../native/syntax/statements.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import type { Change } from '../flow/changes.js';
import { callsProgram, isPure } from '../flow/effects.js';
import { mayReachMembers } from '../flow/flags.js';
import type { Holder } from '../flow/holders.js';
import { outermostCarrier } from '../flow/stream-calls.js';
import { isUnopenedAt } from '../flow/unopened.js';
import { type Member, ownerAt } from '../modules/members.js';
import { assignmentTo } from '../syntax/expressions.js';
import { clauseOf } from '../syntax/source.js';
import { alwaysHas, MODE_WRITE } from '../uses/values.js';

export interface SyncPoint {
  /** The mode is set after this statement, or at the start of this constructor's body. */
  readonly node: SyntaxNode;
  /** Names the stream or the flag there, and so the object. */
  readonly mention: SyntaxNode;
}

export interface SyncPoints {
  /** Those that can ask for the mode themselves. */
  readonly creations: readonly HeldEvent<Holder, 'creation'>[];
  readonly points: readonly SyncPoint[];
}

interface Request {
  readonly stream: Member;
  readonly isObject: boolean;
  readonly events: readonly HeldEvent<Holder>[];
  /** The statements that change a flag. */
  readonly changes: readonly Change[];
  /** Plain writes, such as a header's, that must come right after the stream arrives and before its mode is set. */
  readonly openingWrites: readonly SyntaxNode[];
  /** Whether the test could be written beside `mention`. */
  readonly isReadableAt: (mention: SyntaxNode) => boolean;
}

/** `if (status != ZX_OK) return status;` and its like. */
function checksStatus(statement: SyntaxNode): boolean {
  const condition = ifOf(statement)?.child('condition')?.text ?? '';
  return /(?:!=\s*ZX_OK|<\s*0)\s*\)$|^\(\s*\w*(?:status|err|rc|ret)\w*\s*\)$/.test(condition);
}

const mayLeave = (statement: SyntaxNode): boolean => statement.descendants().some(isJump);

const sameObject = (a: SyntaxNode, b: SyntaxNode): boolean => ownerAt(a)?.text === ownerAt(b)?.text;

export function findSyncPoints(request: Request): SyncPoints | Obstacle {
  const { stream, isObject, events, changes, openingWrites, isReadableAt } = request;
  const arrivals = events.filter(({ kind }) => kind === 'creation' || kind === 'arrival');
  const emptyings = events.filter(({ kind, at }) => kind === 'closing' && assignmentTo(outermostCarrier(at)));
  const writing = new Set(events.flatMap(({ at, kind }) => (kind === 'write' ? at.ancestors() : [])));
  const appending = new Set(
    events.flatMap((event) =>
      event.kind === 'write' && event.appends !== false ? event.at.ancestors() : [],
    ),
  );
  const opening = new Map(openingWrites.map((at) => [statementInBlock(at), at]));
  const lastOpenings = new Map([...opening.keys()].map((statement) => [statement?.parent, statement]));
  /** By statement, the mention that is sure to give the object a new mode or a new stream there. */
  const resets = new Map(changes.map(({ statement, mention }) => [statement, mention]));
  for (const { at } of [...arrivals, ...emptyings]) {
    const statement = statementInBlock(at);
    if (statement && runsWith(at, statement)) resets.set(statement, at);
  }

  const isOpening = (statement: SyntaxNode): boolean => opening.has(statement) && !appending.has(statement);

  /** Whether `statement` may write to the object of `mention` through a call, or make its name mean another. */
  const disturbs = (statement: SyntaxNode, mention: SyntaxNode): boolean =>
    statement.descendants().some((node) => {
      if (callsProgram(node)) return !stream.owner || mayReachMembers(node);
      const target = node.is('assignment_expression', 'update_expression') ? node.parts[0]?.text : undefined;
      return wordsIn(ownerAt(mention)?.text ?? '').includes(target ?? '');
    });

  /** The statements from `first` up to the next that `isGoal`, if nothing can write to the stream on the way. */
  const quietWayTo = (
    first: SyntaxNode | undefined,
    mention: SyntaxNode,
    isGoal: (statement: SyntaxNode) => boolean,
  ): SyntaxNode[] | undefined => {
    const way: SyntaxNode[] = [];
    for (const next of first?.following() ?? []) {
      if (disturbs(next, mention)) break;
      if (isGoal(next)) return way;
      if (writing.has(next) && !isOpening(next)) break;
      way.push(next);
    }
    return undefined;
  };
  const wayToReset = (first: SyntaxNode | undefined, mention: SyntaxNode): SyntaxNode[] | undefined =>
    quietWayTo(
      first,
      mention,
      (next) => resets.has(next) && !writing.has(next) && sameObject(resets.get(next) ?? mention, mention),
    );

  /** Whether `way` from an arrival is always gone to its end, unless the creation failed and left no stream. */
  const isUnbroken = (arrival: SyntaxNode | undefined, way: readonly SyntaxNode[] | undefined): boolean =>
    !!arrival &&
    !!way &&
    !writing.has(arrival) &&
    [arrival, ...way].every(
      (each, index) =>
        !mayLeave(each) || (index < 2 && checksStatus(each) && /\bcreate\b|_create\b/.test(arrival.text)),
    );

  /** The statements with the plain writes that are sure to come right after `arrival`. */
  const openingAfter = (arrival: SyntaxNode | undefined, mention: SyntaxNode): SyntaxNode[] => {
    const last = lastOpenings.get(arrival?.parent);
    const way = last && quietWayTo(arrival, mention, (next) => next === last);
    if (!arrival || !last || !way || !isUnbroken(arrival, way) || !runsWith(mention, arrival)) return [];
    const isPlain =
      last.is('expression_statement', 'declaration') &&
      isOpening(last) &&
      !way.some((each) => resets.has(each));
    return isPlain
      ? [...way, last].filter(
          (each) => opening.has(each) && sameObject(opening.get(each) ?? mention, mention),
        )
      : [];
  };

  const points = new Map<SyntaxNode, SyncPoint>();
  const creations: HeldEvent<Holder, 'creation'>[] = [];
  const unreached = new Set(opening.keys());
  for (const event of arrivals) {
    const { at } = event;
    const owner = ownerAt(at);
    if (owner && !isPure(owner)) return new Obstacle(at, 'The object cannot be named a second time here.');
    if (at.text !== stream.name) return new Obstacle(at, MESSAGES.arrivesUnset);
    const constructorBody = at.enclosing('field_initializer_list')?.parent?.child('body');
    const statement = constructorBody ? constructorBody.children[0] : statementInBlock(at);
    const header = openingAfter(statement, at);
    const last = header.at(-1);
    if (last) {
      for (const each of header) unreached.delete(each);
      points.set(last, { node: last, mention: at });
      continue;
    }
    const way = constructorBody ? undefined : wayToReset(statement, at);
    const canChoose =
      event.kind === 'creation' &&
      !constructorBody &&
      alwaysHas(event.options, MODE_WRITE) &&
      isReadableAt(at);
    if (isUnbroken(statement, way)) continue;
    if (canChoose) {
      creations.push(event);
      continue;
    }
    const clause = at.parent?.is('field_designator') ? undefined : clauseOf(at);
    const node =
      constructorBody ??
      (clause === statement && clause?.is('expression_statement', 'declaration') ? clause : undefined);
    if (!node) return new Obstacle(at, MESSAGES.arrivesUnset);
    points.set(node, { node, mention: at });
  }
  const [plain] = unreached;
  if (unreached.size > 0)
    return new Obstacle(opening.get(plain) ?? stream.declarations[0].name, 'This write does not append.');

  for (const { statement, mention } of changes) {
    const exits = wayToReset(statement, mention)?.filter(mayLeave);
    const unopened = isUnopenedAt(mention, stream);
    // An object whose opening failed is taken not to be written to.
    if (unopened === 'always' || exits?.every((exit) => !isObject && checksStatus(exit))) continue;
    const scope = statement.enclosing('function_definition');
    const firstEvent = isObject
      ? undefined
      : events.find(({ at }) => at.enclosing('function_definition') === scope && sameObject(at, mention));
    const mayBeUnset =
      unopened === 'sometimes' ||
      (firstEvent && arrivals.includes(firstEvent) && firstEvent.at.start > statement.start);
    if (!isObject && mayBeUnset)
      return new Obstacle(mention, 'The handle may have no value yet when the flag changes here.');
    points.set(statement, { node: statement, mention });
  }
  return { creations, points: [...points.values()] };
}

// The places at which the mode of a member stream has to be set, for it to agree with its flags at every write.
import { type HeldEvent, MESSAGES } from '../../native/flow/streams.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { statementInBlock } from '../../native/syntax/statements.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import type { Change } from '../flow/changes.js';
import { isPure } from '../flow/effects.js';
import { mayLeave } from '../flow/exits.js';
import type { Holder } from '../flow/holders.js';
import { isUnopenedAt } from '../flow/unopened.js';
import { type Member, ownerAt } from '../modules/members.js';
import { clauseOf } from '../syntax/source.js';
import { alwaysHas, MODE_WRITE } from '../uses/values.js';
import { checksStatus, quietWays, sameObject } from './quiet-ways.js';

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

export function findSyncPoints(request: Request): SyncPoints | Obstacle {
  const { stream, isObject, events, changes, openingWrites, isReadableAt } = request;
  const arrivals = events.filter(({ kind }) => kind === 'creation' || kind === 'arrival');
  const { wayToReset, isUnbroken, openingAfter } = quietWays(stream, events, changes);
  const points = new Map<SyntaxNode, SyncPoint>();
  const creations: HeldEvent<Holder, 'creation'>[] = [];
  const unreached = new Map(openingWrites.map((at) => [statementInBlock(at), at]));
  for (const event of arrivals) {
    const { at } = event;
    const owner = ownerAt(at);
    if (owner && !isPure(owner)) return new Obstacle(at, 'The object cannot be named a second time here.');
    if (at.text !== stream.name) return new Obstacle(at, MESSAGES.arrivesUnset);
    const constructorBody = at.enclosing('field_initializer_list')?.parent?.child('body');
    const statement = constructorBody ? constructorBody.children[0] : statementInBlock(at);
    // A stream that comes from another object of this class may have the mode on already.
    const header = event.kind === 'arrival' && event.other === stream ? [] : openingAfter(statement, at);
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
  const [plain] = unreached.values();
  if (plain) return new Obstacle(plain, 'This write does not append.');

  const objects = new Map(changes.map(({ statement, mention }) => [statement, mention]));
  for (const { statement, mention } of changes) {
    if (!sameObject(objects.get(statement) ?? mention, mention))
      return new Obstacle(mention, MESSAGES.twoObjects);
    const way = wayToReset(statement, mention);
    const unopened = isUnopenedAt(mention, stream);
    // An object whose opening failed is taken not to be written to, unless it still has an earlier stream.
    const isFirstOpening =
      !isObject &&
      !events.some(({ kind, at }) => kind === 'closing' && way?.some((each) => contains(each, at)));
    const isReset = way?.every((each) => !mayLeave(each, stream) || (isFirstOpening && checksStatus(each)));
    if (unopened === 'always' || isReset) continue;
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

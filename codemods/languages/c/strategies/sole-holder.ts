import { allOf } from '../../../model/collections.js';
import { type HeldEvent, MESSAGES, type Stream } from '../../native/flow/streams.js';
import { callOf } from '../../native/syntax/calls.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { isLoop } from '../../native/syntax/statements.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { creationInAppendMode } from '../flow/creation-modes.js';
import { type Holder, isLocal, isMember } from '../flow/holders.js';
import { functionsNamed } from '../modules/calls.js';
import type { Member } from '../modules/members.js';
import { unitAt } from '../modules/unit.js';
import type { Handle } from '../rewrite/mode-text.js';
import { type Declaration, isMarked } from '../syntax/declarations.js';
import { isParameter, type Variable } from '../syntax/variables.js';

/** The one variable or field through which a stream is used from the moment that it gets there. */
export interface SoleHolder {
  readonly holder: Variable | Member;
  readonly events: readonly HeldEvent<Holder>[];
  readonly kind: Handle['kind'];
}

/** The holder that may change the mode of `stream` as it likes, which starts with the mode off. */
export function soleHolderOf(stream: Stream<Holder>): SoleHolder | Obstacle | undefined {
  const holder = stream.appender;
  if (!holder || !(isLocal(holder) || isMember(holder))) return undefined;
  const [declaration] = holder.declarations;
  if (!declaration) return undefined;
  if (!ownsStream(holder, declaration)) return new Obstacle(declaration.name, MESSAGES.notOwner);
  const kind = kindOf(declaration);
  const isObject = kind !== 'bare';
  const events = stream.events.filter((event) => event.holder === holder);
  const departure = events.find((event) => event.kind === 'departure' && event.other !== holder);
  if (departure) return new Obstacle(departure.at, 'The stream leaves its holder here.');

  // A `zx::stream` that is moved in leaves nothing behind, so what was done with it before does not matter.
  const isMovedIn = isObject && [...stream.holders].every((each) => each === holder || isMovedFrom(each));
  const isBeforeMove = (event: HeldEvent<Holder>): boolean =>
    isMovedIn &&
    isLocal(event.holder) &&
    !isParameter(event.holder) &&
    (event.kind !== 'write' || event.appends === false);
  const other = stream
    .all('write', 'inspection')
    .find((event) => event.holder !== holder && !isBeforeMove(event));
  if (other) return new Obstacle(other.at, MESSAGES.otherName);

  const shared = isObject ? undefined : stream.events.find((event) => sharesHandle(event, stream));
  if (shared) return new Obstacle(shared.at, 'The same handle may be given to another holder too.');
  return creationInAppendMode(stream) ?? { holder, events, kind };
}

const OPTIONAL = /^std::(?:unique_ptr|optional)<zx::stream>$/;

function kindOf({ type }: Declaration): Handle['kind'] {
  if (OPTIONAL.test(type)) return 'optional';
  return type === 'zx_handle_t' ? 'bare' : 'object';
}

function ownsStream(holder: Variable | Member, { owner, type, isPlain, value }: Declaration): boolean {
  const isShared = isLocal(holder)
    ? isParameter(holder) || isMarked(owner, 'static', 'thread_local')
    : holder.owner && isMarked(owner, 'static');
  const isOwning =
    type === 'auto' ? givesOwnStream(value) : /^(?:(?:::)?zx::)?stream$|^zx_handle_t$/.test(type);
  return (
    isPlain &&
    (isOwning || OPTIONAL.test(type)) &&
    !isShared &&
    holder.declarations.length === 1 &&
    !owner.is('for_range_loop')
  );
}

function givesOwnStream(value: SyntaxNode | undefined): boolean {
  const call = callOf(value);
  const results = call && !call.receiver ? functionsNamed(unitAt(call.node), call.name) : [];
  return (
    /^(?:zx::)?stream\b|^std::move/.test(value?.text ?? '') ||
    allOf(results, ({ type }) => /^(?:zx::)?stream$/.test(type))
  );
}

function isMovedFrom(holder: Holder): boolean {
  if (!isLocal(holder) && !isMember(holder)) return false;
  const isPassed = isLocal(holder) && isParameter(holder);
  return holder.declarations.every(
    ({ type, isPlain }) => /(?<!unowned_)stream$/.test(type) && (isPlain || isPassed),
  );
}

/** A bare handle is copied when it is passed on, so each earlier holder must be a local that does so once. */
function sharesHandle(event: HeldEvent<Holder>, stream: Stream<Holder>): boolean {
  const { holder, at } = event;
  if (event.kind !== 'departure') return false;
  if (!isLocal(holder)) return isMember(holder);
  const own = stream.events.filter((each) => each.holder === holder);
  const loop = at.ancestors().find((outer) => isLoop(outer) || outer.is('lambda_expression'));
  const isRenewed = !loop || own.some((each) => each.kind === 'creation' && contains(loop, each.at));
  const isKept = holder.declarations.some(({ owner }) => isMarked(owner, 'static'));
  return isKept || !isRenewed || own.filter(({ kind }) => kind === 'departure').length > 1;
}

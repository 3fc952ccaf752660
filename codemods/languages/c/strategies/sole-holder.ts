import type { HeldEvent, Stream } from '../../native/streams.js';
import { Obstacle } from '../../native/verdicts.js';
import { creationInAppendMode } from '../flow/creation-modes.js';
import { type Holder, isLocal, isMember } from '../flow/holders.js';
import type { Member } from '../modules/members.js';
import { isMarked } from '../syntax/declarations.js';
import { isParameter, type Variable } from '../syntax/variables.js';

/** The one variable or field through which a stream is used from the moment that it gets there. */
export interface SoleHolder {
  readonly holder: Variable | Member;
  readonly events: readonly HeldEvent<Holder>[];
  /** It is a `zx::stream`, not a bare handle. */
  readonly isObject: boolean;
}

/** The holder that may change the mode of `stream` as it likes, which starts with the mode off. */
export function soleHolderOf(stream: Stream<Holder>): SoleHolder | Obstacle | undefined {
  const { holder, at } = stream.all('write').find(({ appends }) => appends !== false) ?? {};
  if (!holder || !at || !(isLocal(holder) || isMember(holder))) return undefined;
  const [declaration] = holder.declarations;
  const isObject = /^(?:(?:::)?zx::)?stream$|^auto$/.test(declaration?.type ?? '');
  const isStatic =
    declaration && (isLocal(holder) || holder.owner) && isMarked(declaration.owner, 'static', 'thread_local');
  const isOwning = declaration?.isPlain && (isObject || declaration.type === 'zx_handle_t') && !isStatic;
  const isCopy =
    declaration?.type === 'auto' && !/^(?:zx::)?stream\b|^std::move/.test(declaration.value?.text ?? '');
  if (!isOwning || isCopy || holder.declarations.length > 1 || (isLocal(holder) && isParameter(holder))) {
    return new Obstacle(declaration?.name ?? at, 'This does not own the stream alone.');
  }
  const events = stream.events.filter((event) => event.holder === holder);
  const departure = events.find((event) => event.kind === 'departure' && event.other !== holder);
  if (departure) return new Obstacle(departure.at, 'The stream leaves its holder here.');
  // A `zx::stream` that is moved in leaves nothing behind, but a bare handle is copied.
  const isMoved = (each: Holder): boolean =>
    (isLocal(each) || isMember(each)) &&
    each.declarations.every(
      ({ type, isPlain }) =>
        type.endsWith('stream') &&
        !type.includes('unowned') &&
        (isPlain || (isLocal(each) && isParameter(each))),
    );
  const isExclusive = isObject && [...stream.holders].every((each) => isMoved(each) || each === holder);
  const other = stream.events.find(
    (event) =>
      event.holder !== holder &&
      (event.kind === 'write' || event.kind === 'inspection') &&
      !(
        isExclusive &&
        isLocal(event.holder) &&
        !isParameter(event.holder) &&
        (event.kind !== 'write' || event.appends === false)
      ),
  );
  if (other) return new Obstacle(other.at, 'The same stream is used through another name here.');
  const shared = isObject
    ? undefined
    : events.find(
        (event) =>
          event.kind === 'arrival' &&
          isMember(holder) &&
          isLocal(event.other) &&
          isParameter(event.other) &&
          event.other.declarations[0]?.isPlain,
      );
  if (shared) return new Obstacle(shared.at, 'The same handle may be given to another object too.');
  return creationInAppendMode(stream) ?? { holder, events, isObject };
}

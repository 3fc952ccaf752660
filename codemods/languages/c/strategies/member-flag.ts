// A stream in a member follows a flag in the same object: its mode is set where the stream arrives, and where the
// flag changes. A stream that only appends is the same with no flag.
import { type HeldEvent, MESSAGES, type Test } from '../../native/flow/streams.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertAtStart } from '../../native/rewrite/insertions.js';
import { MODE } from '../../native/search.js';
import {
  commonTest,
  CREATED_BY_TEST,
  FOLLOWS_FLAG,
  type Strategy,
  TURNED_ON,
  writesOf,
} from '../../native/strategies/strategy.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import {
  callBetween,
  earlierReadOf,
  type Flag,
  flagsIn,
  localVisibleAt,
  meansSameAt,
  staleRead,
  throughLocals,
} from '../flow/flags.js';
import { type Holder, isMember } from '../flow/holders.js';
import { changesOfFlags } from '../flow/member-changes.js';
import { copyOf } from '../flow/objects.js';
import { accessOf } from '../modules/classes.js';
import { type Member, ownerAt } from '../modules/members.js';
import { addToOptions, choice, includeSystemCalls, runAfter, settingLines } from '../rewrite/mode-text.js';
import { addSyncMethod, nameSyncMethod, type SyncMethod } from '../rewrite/sync-method.js';
import { sourceOf, statementOf } from '../syntax/source.js';
import { soleHolderOf } from './sole-holder.js';
import { findSyncPoints, type SyncPoint } from './sync-points.js';

/** `log->` in `log->stream`; nothing for a member of `this`. */
const prefixOf = (mention: SyntaxNode): string =>
  ownerAt(mention) ? `${ownerAt(mention)?.text}${mention.parent?.operator}` : '';

export const followMemberFlag: Strategy<Holder> = (stream) => {
  const sole = soleHolderOf(stream);
  if (!sole || sole instanceof Obstacle) return sole;
  const { holder, events, isObject } = sole;
  if (!isMember(holder)) return undefined;
  const inspection = events.find(({ kind }) => kind === 'inspection');
  if (inspection) return new Obstacle(inspection.at, MESSAGES.inspected);
  const copy = !isObject && holder.owner && copyOf(holder.owner);
  if (copy) return new Obstacle(copy, 'The object is copied here, and both copies share one mode.');
  const all = writesOf(stream, holder, throughLocals);
  const writes = all.filter(({ appends }) => appends !== false);
  const openingWrites = all.filter(({ appends }) => appends === false).map(({ at }) => at);
  const followed = commonFlags(writes);
  const [first] = writes;
  if (followed instanceof Obstacle) return followed;
  if (!followed || !first) return undefined;
  const { test, flags } = followed;

  /** The test as it is written beside `mention`, which names a member of the same object. */
  const conditionAt = (mention: SyntaxNode, quoted: string): string =>
    prefixOf(first.at) === '' ? quoted : quoted.replaceAll(prefixOf(first.at), prefixOf(mention));
  const isReadableAt = (mention: SyntaxNode): boolean => {
    if (!test) return true;
    if (prefixOf(first.at) === '') return prefixOf(mention) === '' && meansSameAt(test.node, mention);
    const constants = test.node
      .descendants()
      .filter((node) => node.is('identifier') && !ownerAt(first.at)?.text.includes(node.text));
    return (
      constants.every((node) => meansSameAt(node, mention)) &&
      flags.every(({ at }) => prefixOf(mention) !== '' || !localVisibleAt(at.text, mention))
    );
  };
  const changed = changesOfFlags(holder, flags);
  if (changed instanceof Obstacle) return changed;
  const { changes, inheritedFlag } = changed;
  const found = findSyncPoints({ stream: holder, isObject, events, changes, openingWrites, isReadableAt });
  if (found instanceof Obstacle) return found;
  const { creations, points } = found;
  const stale = staleRead(
    writes,
    changes.map(({ statement }) => statement),
  );
  if (stale) return stale;

  const method =
    holder.owner &&
    prefixOf(first.at) === '' &&
    (points.length > 1 || (inheritedFlag ?? (points.length > 0 && test)))
      ? syncMethodFor(holder, first.at, flags, points, inheritedFlag)
      : undefined;
  if (method instanceof Obstacle) return method;
  const unreadable = method
    ? undefined
    : points.find(
        ({ mention }) => !isReadableAt(mention) || (prefixOf(mention) === '' && !canName(holder, mention)),
      );
  if (unreadable || (!method && inheritedFlag))
    return new Obstacle(unreadable?.mention ?? first.at, 'The mode cannot follow the flag here.');

  const declared = method
    ? [holder, method.field, method.inheritedFlag].flatMap((each) => each?.declarations[0].name ?? [])
    : [];
  return {
    strategy: points.length === 0 ? 'create-mode' : 'set-property',
    message: points.length === 0 ? CREATED_BY_TEST : test ? FOLLOWS_FLAG : TURNED_ON,
    places: [...creations.map(({ at }) => at), ...points.map(({ node }) => node), ...declared],
    apply(draft) {
      const quoted = test ? draft.quote(test.node) : '';
      const valueAt = (mention: SyntaxNode, ifOn: string): string =>
        test ? choice(test, conditionAt(mention, quoted), ifOn, '0') : ifOn;
      for (const { at, options } of creations)
        addToOptions(draft, options, test ? `(${valueAt(at, MODE)})` : MODE);
      const name = method && nameSyncMethod(draft, method);
      if (method && name) {
        const names = { mode: 'append_mode', status: 'status' };
        for (const key of ['mode', 'status'] as const)
          if (new RegExp(`\\b${names[key]}\\b`).test(`${quoted} ${holder.name}`)) names[key] = `new_${key}`;
        addSyncMethod(
          draft,
          method,
          name,
          settingLines({ text: holder.name, isObject }, valueAt(first.at, '1'), method.writer, names),
        );
      }
      for (const point of points) {
        const { mention, node } = point;
        const text = prefixOf(mention) + holder.name;
        if (!isObject && !name) includeSystemCalls(draft, node);
        runAt(
          draft,
          point,
          name
            ? [`${prefixOf(mention)}${name}();`]
            : settingLines({ text, isObject }, valueAt(mention, '1'), node),
        );
      }
    },
  };
};

/** Whether the bare name of `stream` would mean it at `place`. */
function canName({ name, owner, declarations }: Member, place: SyntaxNode): boolean {
  return !localVisibleAt(name, place) && (owner !== undefined || declarations[0].name.start < place.start);
}

function runAt(draft: Draft, { node }: SyncPoint, lines: readonly string[]): void {
  if (node.is('compound_statement')) insertAtStart(draft, node, lines);
  else runAfter(draft, node, lines);
}

/** The one test that all `writes` follow, each on the members of its own object, and the flags that it reads. */
function commonFlags(
  writes: readonly HeldEvent<Holder, 'write'>[],
): { test?: Test; flags: Flag[] } | Obstacle | undefined {
  const owners = new Map(
    writes.flatMap(({ at, appends }) => (typeof appends === 'object' ? [[appends.node, at] as const] : [])),
  );
  const keyOf = (node: SyntaxNode): string =>
    compact(node).replaceAll(prefixOf(owners.get(node) ?? node) || 'this->', '');
  const test = commonTest(writes, (a, b) => keyOf(a) === keyOf(b));
  if (typeof test === 'boolean') return test ? { flags: [] } : undefined;
  if (test instanceof Obstacle) return test;
  let common: Flag[] | undefined;
  for (const { at, appends } of writes) {
    if (typeof appends !== 'object') continue;
    const flags = flagsIn(appends.node, ownerAt(at)?.text);
    if (flags instanceof Obstacle) return flags;
    common ??= flags;
    const known = common;
    const stray = flags.find(
      (flag, index) =>
        !isMember(flag.variable) ||
        flag.variable !== known[index]?.variable ||
        (ownerAt(at) && !ownerAt(flag.at)),
    );
    if (stray) return new Obstacle(stray.at, MESSAGES.flagElsewhere);
    const read = earlierReadOf(appends, at);
    const culprit = read && (callBetween(read, at, flags) ?? callBetween(at, statementOf(at) ?? at, flags));
    if (culprit) return new Obstacle(culprit, MESSAGES.flagStale);
  }
  return { test, flags: common ?? [] };
}

function syncMethodFor(
  stream: Member,
  write: SyntaxNode,
  flags: readonly Flag[],
  points: readonly SyncPoint[],
  inheritedFlag: Member | undefined,
): SyncMethod | Obstacle | undefined {
  const writer = write.enclosing('function_definition');
  const type = stream.owner;
  if (!writer || !type) return undefined;
  const source = sourceOf(writer);
  const branch = source.isHeader ? undefined : source.branchesAt(writer.start).at(-1);
  const outside =
    branch &&
    points.find(({ node }) => sourceOf(node) !== source || !source.branchesAt(node.start).includes(branch));
  if (outside) return new Obstacle(writer, MESSAGES.conditional);
  const fields = flags.flatMap(({ variable }) => (isMember(variable) ? variable : []));
  const [streamGuard, ...flagGuards] = [stream, ...fields].map(guardOf);
  const guard = flagGuards.find(Boolean) ?? streamGuard ?? '';
  if (
    guard !== '' &&
    (!guard.includes('TA_GUARDED(') ||
      flagGuards.some((each) => each !== guard) ||
      (streamGuard ?? guard) !== guard)
  ) {
    return new Obstacle(stream.declarations[0].name, 'The stream and its flag are not guarded by one lock.');
  }
  // Whoever can name the stream or a flag must be able to call the method.
  const rankOf = ({ declarations }: Member): number =>
    ['public', 'protected', 'private'].indexOf(accessOf(declarations[0].name));
  const [field = stream] = [...fields.filter(({ owner }) => owner === type), stream].sort(
    (a, b) => rankOf(a) - rankOf(b),
  );
  return {
    type,
    field,
    inheritedFlag,
    writer,
    annotation: guard && ` ${guard.replace('GUARDED', 'REQUIRES')}`,
  };
}

/** The annotation that names the lock of a field, such as `__TA_GUARDED(lock_)`. */
function guardOf({ declarations: [{ owner }] }: Member): string | undefined {
  return /\w*GUARDED\w*\((?:[^()]|\([^()]*\))*\)/.exec(
    sourceOf(owner).code.slice(owner.start, owner.end),
  )?.[0];
}

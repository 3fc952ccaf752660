// A stream in a member follows a flag in the same object: its mode is set where the stream arrives, and where the
// flag changes. A stream that only appends is the same with no flag.
import { staleRead } from '../../native/flow/stale-reads.js';
import { MESSAGES } from '../../native/flow/streams.js';
import type { Draft } from '../../native/rewrite/draft.js';
import { insertAtStart } from '../../native/rewrite/insertions.js';
import { MODE } from '../../native/search/names.js';
import { rewriteFor, type Strategy, writesOf } from '../../native/strategies/strategy.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { localVisibleAt, throughParameters } from '../flow/flags.js';
import { type Holder, isMember } from '../flow/holders.js';
import { changesOfFlags } from '../flow/member-changes.js';
import { copyOf } from '../flow/objects.js';
import { type Member, ownerAt } from '../modules/members.js';
import { unitAt } from '../modules/unit.js';
import { addToOptions, includeSystemCalls, runAfter, settingLines } from '../rewrite/mode-text.js';
import { addSyncMethod, localNamesBeside, syncMethodFor } from '../rewrite/sync-method.js';
import { choiceAt, isReadableAt, memberTestOf, prefixOf } from './member-test.js';
import { soleHolderOf } from './sole-holder.js';
import { findSyncPoints } from './sync-points.js';

export const followMemberFlag: Strategy<Holder> = (stream) => {
  const sole = soleHolderOf(stream);
  if (!sole || sole instanceof Obstacle) return sole;
  const { holder, events, kind } = sole;
  if (!isMember(holder)) return undefined;
  const isObject = kind !== 'bare';
  const inspection = events.find((event) => event.kind === 'inspection');
  if (inspection) return new Obstacle(inspection.at, MESSAGES.inspected);
  const copy = !isObject && holder.owner && copyOf(holder.owner);
  if (copy) return new Obstacle(copy, 'The object is copied here, and both copies share one mode.');

  const writes = writesOf(stream, holder, throughParameters);
  const appending = writes.filter(({ appends }) => appends !== false);
  const followed = memberTestOf(appending);
  if (!followed || followed instanceof Obstacle) return followed;
  const changed = changesOfFlags(holder, followed.flags);
  if (changed instanceof Obstacle) return changed;
  const { changes, inheritedFlag } = changed;
  const found =
    staleRead(
      appending,
      changes.map(({ statement }) => statement),
    ) ??
    findSyncPoints({
      stream: holder,
      isObject,
      events,
      changes,
      openingWrites: writes.filter(({ appends }) => appends === false).map(({ at }) => at),
      isReadableAt: (mention) => isReadableAt(followed, mention),
    });
  if (found instanceof Obstacle) return found;
  const { creations, points } = found;
  const statements = points.map(({ node }) => node);

  // A class gets a method for it, unless all there is to do is to turn the mode on in one place.
  const writer = ownerAt(followed.write) ? undefined : followed.write.enclosing('function_definition');
  const method =
    writer && points.length > (followed.test ? 0 : 1)
      ? syncMethodFor(holder, writer, followed.flags, statements, inheritedFlag)
      : undefined;
  if (method instanceof Obstacle) return method;
  const unreachable = points.find(
    ({ mention }) =>
      !method && (inheritedFlag ?? !(isReadableAt(followed, mention) && canName(holder, mention))),
  );
  if (unreachable) return new Obstacle(unreachable.mention, MESSAGES.flagUnfollowed);

  const declared = method
    ? [holder, method.field, inheritedFlag].flatMap((each) => each?.declarations[0].name ?? [])
    : [];
  return {
    ...rewriteFor(points.length > 0, followed.test),
    places: [...creations.map(({ at }) => at), ...statements, ...declared],
    apply(draft) {
      for (const { at, options } of creations) {
        const mode = choiceAt(followed, at, MODE, draft);
        addToOptions(draft, options, followed.test ? `(${mode})` : mode);
      }
      if (method) {
        const value = choiceAt(followed, followed.write, '1', draft);
        const names = localNamesBeside(`${value} ${holder.name}`);
        const name = addSyncMethod(
          draft,
          method,
          settingLines({ text: holder.name, kind }, value, method.writer, names),
        );
        for (const { mention, node } of points) runAt(draft, node, [`${prefixOf(mention)}${name}();`]);
        return;
      }
      for (const { mention, node } of points) {
        const handle = { text: prefixOf(mention) + holder.name, kind };
        if (!isObject) includeSystemCalls(draft, node);
        runAt(draft, node, settingLines(handle, choiceAt(followed, mention, '1', draft), node));
      }
    },
  };
};

/** Whether `stream` can be named beside `mention`: no local hides it, and a global is declared by then. */
function canName({ name, owner, declarations }: Member, mention: SyntaxNode): boolean {
  if (ownerAt(mention)) return true;
  const { root, start } = declarations[0].name;
  const isDeclared =
    root === mention.root ? start < mention.start : unitAt(mention).declarationsOf(name).length > 0;
  return !localVisibleAt(name, mention) && (owner !== undefined || isDeclared);
}

function runAt(draft: Draft, point: SyntaxNode, lines: readonly string[]): void {
  if (point.is('compound_statement')) insertAtStart(draft, point, lines);
  else runAfter(draft, point, lines);
}

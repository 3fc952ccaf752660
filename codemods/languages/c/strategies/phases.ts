import { MESSAGES } from '../../native/flow/streams.js';
import { findSwitches } from '../../native/strategies/phases.js';
import { type Strategy, SWITCHED_BY_PHASE } from '../../native/strategies/strategy.js';
import { callTaking } from '../../native/syntax/calls.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { startingIn } from '../../native/syntax/spans.js';
import { labelsIn } from '../../native/syntax/statements.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { localVisibleAt } from '../flow/flags.js';
import { type Holder, isLocal } from '../flow/holders.js';
import { creationInto } from '../flow/stream-calls.js';
import { assertedSettingLines, runBefore, settingLines } from '../rewrite/mode-text.js';
import { soleHolderOf } from './sole-holder.js';

/** A local stream gets its mode switched between its plain writes and its appends. */
export const switchByPhase: Strategy<Holder> = (stream) => {
  const sole = soleHolderOf(stream);
  if (!sole || sole instanceof Obstacle) return sole;
  const { holder, events, kind } = sole;
  if (!isLocal(holder)) return undefined;
  const { scope, source, name } = holder;
  const switches = scope.is('compound_statement') ? findSwitches(scope, events) : undefined;
  if (!switches || switches instanceof Obstacle) return switches;

  const places = events.flatMap((event) => (event.kind === 'closing' ? [] : event.at));
  const last = places.at(-1) ?? scope;
  const label = labelsIn(scope).find(({ start }) => start < last.start);
  if (label) return new Obstacle(label, 'A jump to here could pass a switch of the mode.');
  const branch = source.branchesAt(scope.start).at(-1);
  const conditional = places.find(({ start }) => source.branchesAt(start).at(-1) !== branch);
  if (conditional) return new Obstacle(conditional, MESSAGES.conditional);
  const pragma = startingIn(source.directives, scope).find(({ keyword }) => keyword === 'pragma');
  if (pragma) return new Obstacle(last, 'A pragma in this function may change how this runs.');
  const unreachable = switches.find(({ before }) => localVisibleAt(name, before) !== holder);
  if (unreachable) return new Obstacle(unreachable.before, MESSAGES.unnamed);

  // Only a stream that is known to be open can have its switch checked as the test checks any other call.
  const isAsserted = ({ at }: { at: SyntaxNode }): boolean => {
    const creation = creationInto(at)?.node;
    return (
      creation !== undefined &&
      callTaking(creation)?.name === 'ASSERT_OK' &&
      callTaking(creation)?.node.parent?.parent === scope
    );
  };
  const isOpenUntil =
    events.find(
      (event) =>
        event.kind === 'closing' || (/^(?:creation|arrival)$/.test(event.kind) && !isAsserted(event)),
    )?.at.start ?? Infinity;
  const handle = { text: name, kind };
  return {
    strategy: 'set-property',
    message: SWITCHED_BY_PHASE,
    places: [scope],
    apply(draft) {
      for (const { before, isOn } of switches) {
        const isChecked = before.start < isOpenUntil && events[0] && isAsserted(events[0]);
        runBefore(
          draft,
          before,
          isChecked
            ? assertedSettingLines(handle, isOn, before)
            : settingLines(handle, `${Number(isOn)}`, before),
        );
      }
    },
  };
};

// A stream that stays in one `let`: its mode follows a flag, or is switched between its plain writes and its appends.
import { only } from '../../../model/collections.js';
import { staleRead } from '../../native/flow/stale-reads.js';
import { type HeldEvent, MESSAGES, type Stream } from '../../native/flow/streams.js';
import { insertBefore } from '../../native/rewrite/insertions.js';
import { findSwitches } from '../../native/strategies/phases.js';
import {
  commonTest,
  rewriteFor,
  type Strategy,
  SWITCHED_BY_PHASE,
  writesOf,
} from '../../native/strategies/strategy.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { isFixed } from '../flow/conditions.js';
import { appendModeFor, creationInAppendMode } from '../flow/creation-modes.js';
import { changesAt, flagsIn, meansSameAt, throughBindings } from '../flow/flags.js';
import { type Holder, isBinding } from '../flow/holders.js';
import { addToOptions, conditionFor, runAfter, setting } from '../rewrite/mode-text.js';
import { type Binding, bindingAt, bindingVisibleAt, isParameter } from '../syntax/bindings.js';
import { sourceOf } from '../syntax/source.js';

/** The `let` that owns `stream` and makes all its writes, with its events. */
function localOf(
  stream: Stream<Holder>,
): { local: Binding; events: HeldEvent<Holder>[] } | Obstacle | undefined {
  const local = stream.appender;
  if (!local || !isBinding(local) || isParameter(local)) return undefined;
  const events = stream.events.filter(({ holder }) => holder === local);
  const other =
    stream.all('write', 'inspection').find(({ holder }) => holder !== local) ??
    events.find(({ kind }) => kind === 'departure');
  if (other) return new Obstacle(other.at, MESSAGES.otherName);
  // A field or a parameter keeps the stream after this function, with whatever mode it was left in.
  const lender = [...stream.holders].find((holder) =>
    isBinding(holder)
      ? isParameter(holder) || /^&|clone\(/.test(holder.origin?.text ?? '')
      : !holder.is('function_item'),
  );
  if (
    lender ||
    /^(?:Some|\w+::new)\(/.test(local.origin?.text ?? '') ||
    !/\?$|\)$|\}$/.test(local.origin?.text ?? '')
  )
    return new Obstacle(local.name, MESSAGES.notOwner);
  const indirect = events.find(
    ({ kind, at }) =>
      kind === 'write' && !at.parent?.is('field_expression', 'reference_expression', 'arguments'),
  );
  return (
    (indirect && new Obstacle(indirect.at, MESSAGES.notOwner)) ??
    creationInAppendMode(stream) ?? { local, events }
  );
}

export const switchByPhase: Strategy<Holder> = (stream) => {
  const found = localOf(stream);
  if (!found || found instanceof Obstacle) return found;
  const { local, events } = found;
  const switches = findSwitches(
    local.scope,
    events.filter(({ at }) => contains(local.scope, at)),
  );
  if (!switches || switches instanceof Obstacle) return switches;
  const { tokens } = sourceOf(local.name);
  const conditional = events
    .map(({ at }) => at)
    .concat(switches.map(({ before }) => before))
    .find((node) =>
      [node, ...node.ancestors()].some(
        (outer) =>
          outer.start > local.scope.start &&
          outer.parent?.is('block') &&
          tokens.before(outer.start).endsWith(']'),
      ),
    );
  if (conditional) return new Obstacle(conditional, MESSAGES.conditional);
  const hidden = switches.find(({ before }) => bindingVisibleAt(local.name.text, before) !== local);
  if (hidden) return new Obstacle(hidden.before, MESSAGES.unnamed);
  return {
    strategy: 'set-property',
    message: SWITCHED_BY_PHASE,
    places: [local.name],
    apply(draft) {
      for (const { before, isOn } of switches)
        insertBefore(draft, before, [setting(local.name.text, isOn, before)]);
    },
  };
};

export const followLocalFlag: Strategy<Holder> = (stream) => {
  const found = localOf(stream);
  if (!found || found instanceof Obstacle) return found;
  const { local, events } = found;
  const creation = only(events.filter(({ kind }) => kind !== 'write' && kind !== 'closing'));
  if (
    creation?.kind !== 'creation' ||
    stream.all('write').every(({ appends }) => typeof appends === 'boolean')
  )
    return undefined;
  const { options } = creation;
  const writes = writesOf(stream, local, (each) =>
    meansSameAt(each.node, options) ? each : throughBindings(each),
  );
  const test = commonTest(writes, (a, b) => compact(a) === compact(b) && meansSameAt(a, b));
  if (typeof test === 'boolean') return undefined;
  if (test instanceof Obstacle) return test;
  const flags = flagsIn(test.node, 'self');
  if (flags instanceof Obstacle) return flags;
  if (!appendModeFor(options) || !meansSameAt(test.node, options))
    return new Obstacle(options, MESSAGES.createdTooEarly);

  // Through `&self` or a shared reference only a cell can change, and reading one takes `get`.
  const canChangeUnseen = (flag: SyntaxNode): boolean => {
    const binding = bindingAt(flag);
    if (!binding)
      return !/^\(\s*&\s*self\b/.test(flag.enclosing('function_item')?.child('parameters')?.text ?? '');
    return (
      binding.isInDoubt ||
      (!binding.isMutable && !isFixed(binding)) ||
      /&\s*mut\b/.test(binding.statement.text)
    );
  };
  const unsteady =
    flags.find(canChangeUnseen) ?? (/\.get\(|self\.\w+\(/.test(test.node.text) ? test.node : undefined);
  if (unsteady) return new Obstacle(unsteady, MESSAGES.unknownCondition);
  const changes = changesAt(
    flags
      .flatMap((flag) => bindingAt(flag)?.mentions ?? [])
      .filter((mention) => mention.start > options.start && contains(local.scope, mention)),
  );
  if (changes instanceof Obstacle) return changes;
  const copying = writes.find(({ at }) =>
    at
      .ancestors()
      .some((outer) => !contains(outer, options) && outer.children.some((child) => child.is('move'))),
  );
  if (copying && changes.size > 0) return new Obstacle(copying.at, MESSAGES.deferred);
  const isUnfollowed = (statement: SyntaxNode): boolean =>
    bindingVisibleAt(local.name.text, statement) !== local ||
    statement.enclosing('closure_expression') !== options.enclosing('closure_expression') ||
    !meansSameAt(test.node, statement) ||
    events.some(({ kind, at }) => kind === 'closing' && at.start < statement.start);
  const unfollowed = [...changes.keys()].find(isUnfollowed);
  if (unfollowed) return new Obstacle(unfollowed, MESSAGES.flagUnfollowed);
  return (
    staleRead(writes, [...changes.keys()]) ?? {
      ...rewriteFor(changes.size > 0, test),
      places: [options],
      apply(draft) {
        const condition = conditionFor(test, draft.quote(test.node), draft);
        addToOptions(draft, options, condition);
        for (const statement of changes.keys())
          runAfter(draft, statement, setting(local.name.text, condition, statement));
      },
    }
  );
};

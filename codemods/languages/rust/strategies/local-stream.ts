// A stream that stays in one `let`: its mode follows a flag, or is switched between its plain writes and its appends.
import { only } from '../../native/collections.js';
import { insertBefore } from '../../native/insertions.js';
import { findSwitches } from '../../native/phases.js';
import { contains } from '../../native/spans.js';
import {
  commonTest,
  CREATED_BY_TEST,
  FOLLOWS_FLAG,
  type Strategy,
  SWITCHED_BY_PHASE,
} from '../../native/strategies.js';
import type { HeldEvent, Stream, Test } from '../../native/streams.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { Obstacle } from '../../native/verdicts.js';
import { isFixed } from '../flow/conditions.js';
import { appendModeFor, creationInAppendMode } from '../flow/creation-modes.js';
import { changesAt, flagsIn, staleRead, throughBindings } from '../flow/flags.js';
import { type Holder, isBinding } from '../flow/holders.js';
import { addToOptions, runAfter, setting } from '../rewrite/mode-text.js';
import { type Binding, bindingAt, bindingVisibleAt, isParameter } from '../syntax/bindings.js';
import { compact } from '../syntax/expressions.js';
import { sourceOf } from '../syntax/source.js';

/** The `let` that owns `stream` and makes all its writes, with its events. */
function localOf(
  stream: Stream<Holder>,
): { local: Binding; events: HeldEvent<Holder>[] } | Obstacle | undefined {
  const local = stream.all('write').find(({ appends }) => appends !== false)?.holder;
  if (!local || !isBinding(local) || isParameter(local)) return undefined;
  const events = stream.events.filter(({ holder }) => holder === local);
  const other =
    stream.all('write', 'inspection').find(({ holder }) => holder !== local) ??
    events.find(({ kind }) => kind === 'departure');
  if (other) return new Obstacle(other.at, 'The same stream is used through another name here.');
  // A field or a parameter keeps the stream after this function, with whatever mode it was left in.
  const lender = [...stream.holders].find((holder) =>
    isBinding(holder)
      ? isParameter(holder) || /^&|clone\(/.test(holder.value?.text ?? '')
      : !holder.is('function_item'),
  );
  if (
    lender ||
    /^(?:Some|\w+::new)\(/.test(local.value?.text ?? '') ||
    !/\?$|\)$|\}$/.test(local.value?.text ?? '')
  )
    return new Obstacle(local.name, 'This does not own the stream alone.');
  const indirect = events.find(
    ({ kind, at }) =>
      kind === 'write' && !at.parent?.is('field_expression', 'reference_expression', 'arguments'),
  );
  return (
    (indirect && new Obstacle(indirect.at, 'This does not own the stream alone.')) ??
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
  if (conditional) return new Obstacle(conditional, 'This is compiled only in some configurations.');
  const hidden = switches.find(({ before }) => bindingVisibleAt(local.name.text, before) !== local);
  if (hidden) return new Obstacle(hidden.before, 'The stream cannot be named before this statement.');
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

/** Whether each name in `expression` would mean the same if it were written at `place`. */
export const meansSameAt = (expression: SyntaxNode, place: SyntaxNode): boolean =>
  expression
    .descendants()
    .every(
      (node) =>
        !node.is('identifier') ||
        node.parent?.is('scoped_identifier') ||
        bindingVisibleAt(node.text, place) === bindingAt(node),
    );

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
  const writes = stream.all('write').map((write) => {
    const { appends } = write;
    return typeof appends === 'object' && !meansSameAt(appends.node, options)
      ? { ...write, appends: throughBindings(appends) }
      : write;
  });
  const test = commonTest(writes, (a, b) => compact(a) === compact(b) && meansSameAt(a, b));
  if (typeof test !== 'object' || test instanceof Obstacle)
    return test instanceof Obstacle ? test : undefined;
  const flags = flagsIn(test.node, 'self');
  if (flags instanceof Obstacle) return flags;
  if (!appendModeFor(options) || !meansSameAt(test.node, options))
    return new Obstacle(options, 'The mode cannot be chosen yet when the stream is created here.');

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
  if (unsteady) return new Obstacle(unsteady, 'It is not known when this condition changes.');
  const changes = changesAt(
    flags
      .flatMap((flag) => bindingAt(flag)?.mentions ?? [])
      .filter((mention) => mention.start > options.start && contains(local.scope, mention)),
  );
  if (changes instanceof Obstacle) return changes;
  const isUnfollowed = (statement: SyntaxNode): boolean =>
    bindingVisibleAt(local.name.text, statement) !== local ||
    statement.enclosing('closure_expression') !== options.enclosing('closure_expression') ||
    !meansSameAt(test.node, statement) ||
    events.some(({ kind, at }) => kind === 'closing' && at.start < statement.start);
  const unfollowed = [...changes.keys()].find(isUnfollowed);
  if (unfollowed) return new Obstacle(unfollowed, 'The flag changes here, where the mode cannot follow it.');
  const [stale] =
    changes.size === 0
      ? []
      : writes.flatMap(({ at, appends }) => staleRead((appends as Test).node, at, changes) ?? []);
  return (
    stale ?? {
      strategy: changes.size === 0 ? 'create-mode' : 'set-property',
      message: changes.size === 0 ? CREATED_BY_TEST : FOLLOWS_FLAG,
      places: [options],
      apply(draft) {
        const condition = { text: draft.quote(test.node), isNegated: test.isNegated };
        addToOptions(draft, options, condition);
        for (const statement of changes.keys())
          runAfter(draft, statement, setting(local.name.text, condition, statement));
      },
    }
  );
};

// Keeps a stream's mode equal to its owner's flag: once the owner is set up, and again wherever either changes.
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import { codeBetween, mayCall, mayInterleave } from '../facts/interleaving.js';
import { type Change } from '../facts/slots.js';
import { nodeOf } from '../rewrite/statements.js';
import { isPrototype } from '../syntax/classes.js';
import { enclosingStatement, isFunction, statementsOf } from '../syntax/nodes.js';
import { bindingOf, Scopes } from '../syntax/scopes.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { movable, type Reading } from './common-condition.js';
import { statementOf, type FlagTask } from './flag-changes.js';
import { settingsForLiterals } from './flag-in-literal.js';
import { settingsWithSetup } from './flag-in-setup.js';
import type { ModePlan, OwnedStream, Setting } from './owned-stream.js';
import type { Setup } from './setup.js';

/**
 * The mode cannot follow a flag that changes away from the owner, unless all writes are over before it can
 * change.
 */
function outerChange(
  { facts, stream, reading }: FlagTask,
  settings: readonly Setting[],
): Obstacle | undefined {
  const { outerChanges = [], openAt } = reading?.flag ?? {};
  const at = openAt ?? outerChanges[0];
  if (!at) return undefined;
  const [first] = settings.map((each) => ('kind' in each.at ? each.at : nodeOf(each.at)));
  const isUndisturbed = ({ call }: { call: ts.Node }): boolean => {
    const between = first && codeBetween(first, call as ts.CallExpression);
    return (
      between !== undefined &&
      !mayInterleave(facts.flow, between, new Set(outerChanges), openAt !== undefined)
    );
  };
  const isShortLived =
    stream.slot.binding !== undefined && settings.length === 1 && stream.writes.every(isUndisturbed);
  return isShortLived
    ? undefined
    : openAt
      ? {
          why: 'code out of view may change the flag that is read',
          at: ts.isSourceFile(at) && reading ? reading.condition.test : at,
        }
      : { why: 'the flag changes away from its stream', at };
}

/** `File.prototype.append = true`, beside the constructor and before anything has called it. */
function isDefault({ flow }: Facts, { slot }: OwnedStream, { at, base }: Change): boolean {
  const statement = statementOf({ at });
  const { node } = slot.owner;
  if (!statement || !isPrototype(base ?? at) || !isFunction(node) || !node.body) return false;
  const above = statementsOf(statement.parent)?.filter(({ end }) => end <= statement.end) ?? [];
  return statement.parent === enclosingStatement(node).parent && !mayCall(flow, above, new Set([node.body]));
}

export function followFlag(
  facts: Facts,
  stream: OwnedStream,
  setup: Setup | undefined,
  reading?: Reading,
): ModePlan | Obstacle {
  const task: FlagTask = {
    facts,
    stream,
    reading,
    flags: [...(reading?.flag.slots ?? [])],
    changes: reading?.flag.changes.filter((change) => !isDefault(facts, stream, change)) ?? [],
  };
  const settings = setup ? settingsWithSetup(task, setup) : settingsForLiterals(task);
  if (isObstacle(settings)) return settings;
  const bindings = [stream.slot.binding, ...(reading?.flag.names ?? []).map(bindingOf)].filter(
    (binding) => binding !== undefined,
  );
  const hidden = settings
    .map(({ at }) => ('kind' in at ? at : nodeOf(at)))
    .find((at) =>
      bindings.some(
        (binding) =>
          Scopes.of(at).lookUp(
            binding.name,
            ts.isBlock(at) && statementsOf(at.parent) === undefined ? at : at.parent,
          ) !== binding,
      ),
    );
  if (hidden) return { why: 'a name that the flag needs is hidden', at: hidden };
  return (
    outerChange(task, settings) ?? {
      settings,
      condition: reading && movable(reading),
    }
  );
}

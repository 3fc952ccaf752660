// Keeps a stream's mode equal to its owner's flag: once the owner is set up, and again wherever either changes.
import { ts } from '../syntax/ts.js';

import type { Facts } from '../facts/facts.js';
import { codeBetween, mayCall, mayInterleave } from '../facts/interleaving.js';
import { type Change } from '../facts/slots.js';
import { isPrototype } from '../syntax/classes.js';
import { enclosingStatement, isFunction, statementsOf } from '../syntax/nodes.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { movable, type Reading } from './common-condition.js';
import { statementOf, type FlagTask } from './flag-changes.js';
import { settingsForLiterals } from './flag-in-literal.js';
import { settingsWithSetup } from './flag-in-setup.js';
import { type ModePlan, type OwnedStream, placeOfSetting, type Setting } from './owned-stream.js';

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
  const [first] = settings.map(placeOfSetting);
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
  if (!statement || ![base ?? at, at].some(isPrototype) || !isFunction(node) || !node.body) return false;
  const above = statementsOf(statement.parent)?.filter(({ end }) => end <= statement.end) ?? [];
  return statement.parent === enclosingStatement(node).parent && !mayCall(flow, above, new Set([node.body]));
}

export function followFlag(facts: Facts, stream: OwnedStream, reading?: Reading): ModePlan | Obstacle {
  const { setup } = stream;
  // A subclass sets its fields up after the owner's constructor, which makes each of them a change.
  const isOfHeir = (at: ts.Node): boolean =>
    setup !== undefined &&
    setup.stepOf(at) === undefined &&
    (ts.isPropertyDeclaration(at) || ts.isParameter(at));
  const slots = [...(reading?.flag.slots ?? [])];
  const task: FlagTask = {
    facts,
    stream,
    reading,
    flags: slots.map((slot) => ({ ...slot, declarations: slot.declarations.filter((at) => !isOfHeir(at)) })),
    changes: reading?.flag.changes.filter((change) => !isDefault(facts, stream, change)) ?? [],
    overrides: slots.flatMap(({ declarations }) => declarations.filter(isOfHeir)),
  };
  const settings = setup ? settingsWithSetup(task, setup) : settingsForLiterals(task);
  if (isObstacle(settings)) return settings;
  return (
    outerChange(task, settings) ?? {
      settings,
      condition: reading && movable(reading),
      names: reading?.flag.names,
    }
  );
}

// Where to set the mode when the owner is an object literal.
import { type Slot, valueGivenBy } from '../facts/slots.js';
import { guardsOf } from '../syntax/guards.js';
import {
  contains,
  defersCode,
  enclosingFunction,
  enclosingStatement,
  isStatic,
  isWithin,
  unwrap,
  wrapped,
} from '../syntax/nodes.js';
import { bindingOf } from '../syntax/scopes.js';
import { ts } from '../syntax/ts.js';
import { isObstacle, type Obstacle } from '../uses/obstacles.js';
import { creationOf, settingsAfter, startsOff, type FlagTask } from './flag-changes.js';
import type { Fill, Setting } from './owned-stream.js';

/** For `{ stream, flags }` and its like, which has no code of its own to set it up. */
function settingForLiteral(task: FlagTask, fill: Fill): Setting[] | Obstacle {
  const { facts, flags, changes, reading } = task;
  const literal = fill.at.parent;
  const sources = flags.map((flag) =>
    flag.declarations
      .filter(({ parent }) => parent === literal)
      .map(valueGivenBy)
      .at(-1),
  );
  if (startsOff(task, sources)) return [];
  const statement = enclosingStatement(literal) as ts.Statement;
  const mayRunMeanwhile = (target: ts.Node): boolean =>
    isWithin(target, statement) ||
    enclosingFunction(target) !== enclosingFunction(bindingOf(target)?.declaration ?? target) ||
    enclosingFunction(target) !== enclosingFunction(literal);
  const isSettled = (source: ts.Node): boolean =>
    facts.purity.of(source) &&
    !contains(source, (node) => bindingOf(node)?.assignments.some(mayRunMeanwhile) ?? false);
  const isSpeltOut =
    sources.every((source) => typeof source === 'object' && isSettled(source)) &&
    [...(reading?.flag.spelling.bases ?? [])].every(
      ({ parent }) =>
        !ts.isPropertyAccessExpression(parent) || flags.some(({ name }) => name === parent.name.text),
    );
  const initializers = new Map(flags.map(({ name }, index) => [name, sources[index] as ts.Expression]));
  const options = isSpeltOut ? creationOf(task, fill) : undefined;
  const variable = wrapped(literal).parent;
  const name =
    ts.isVariableDeclaration(variable) &&
    ts.isIdentifier(variable.name) &&
    variable.parent.parent === statement &&
    variable === (variable.parent as ts.VariableDeclarationList).declarations.at(-1)
      ? variable.name.text
      : undefined;
  if (options && (changes.length === 0 || name === undefined)) return [{ at: options, initializers }];
  if (name !== undefined) return [{ at: { after: statement }, base: name, mayBeMissing: fill.isUnsure }];
  const stream = bindingOf(unwrap(fill.source as ts.Expression));
  const isDeclaredAbove = (node: ts.Node): boolean =>
    !contains(
      node,
      (each) =>
        (bindingOf(each)?.declaration.end ?? 0) > statement.pos &&
        isWithin(bindingOf(each)?.declaration ?? each, statement),
    );
  if (
    stream &&
    isSpeltOut &&
    ts.findAncestor(literal, (node) => ts.isStatement(node) || defersCode(node)) === statement &&
    !guardsOf(literal).some(({ test }) => isWithin(test, statement)) &&
    [fill.source, ...initializers.values()].every(isDeclaredAbove)
  )
    return [{ at: { before: statement }, stream: stream.name, initializers, mayBeMissing: fill.isUnsure }];
  return { why: 'there is no place to set the mode as the object is made', at: literal };
}

export function settingsForLiterals(task: FlagTask): Setting[] | Obstacle {
  const { facts, stream, changes, reading, flags } = task;
  const { slot, fills, closes, mayBeEmptied } = stream;
  const isLacking = (each: Slot): boolean =>
    slot.owner.things.some(
      ({ node }) => !each.declarations.some((at) => at.parent === node && valueGivenBy(at) !== 'nothing'),
    );
  const early = ts.isClassLike(slot.owner.node)
    ? slot.owner.node.members.find((member) => isStatic(member) && !facts.purity.of(member))
    : undefined;
  if (early) return { why: 'code runs while the static members are set up', at: early };
  if (reading?.flag.throwsIfUnset && flags.some(isLacking))
    return { why: 'the flag may not be set yet', at: slot.owner.node };
  const later = fills.filter(({ at }) => !slot.declarations.includes(at));
  const all = [
    ...fills.filter((fill) => !later.includes(fill)).map((fill) => settingForLiteral(task, fill)),
    settingsAfter(task, [...later, ...changes], mayBeEmptied || isLacking(slot), () => closes.length > 0),
  ];
  return all.find(isObstacle) ?? (all as Setting[][]).flat();
}

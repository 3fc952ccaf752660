// The places at which the mode of a member stream has to be set, for it to agree with its flags at every write.
import type { HeldEvent } from '../../native/streams.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { Obstacle } from '../../native/verdicts.js';
import { type Change, changesOfMember } from '../flow/changes.js';
import { callsProgram, isPure } from '../flow/effects.js';
import type { Flag } from '../flow/flags.js';
import { type Holder, isMember } from '../flow/holders.js';
import { callersOf } from '../modules/calls.js';
import { accessOf, type Class, classAround, isPolymorphic, lineageOf } from '../modules/classes.js';
import { type Member, memberAt, ownerAt } from '../modules/members.js';
import { classOf, isMarked, nameOf } from '../syntax/declarations.js';
import { clauseOf } from '../syntax/source.js';
import { alwaysHas, MODE_WRITE } from '../uses/values.js';

export interface SyncPoint {
  /** The mode is set after this statement, or at the start of this constructor's body. */
  readonly node: SyntaxNode;
  /** Names the stream or the flag there, and so the object. */
  readonly mention: SyntaxNode;
}

export interface SyncPoints {
  /** Those that can ask for the mode themselves. */
  readonly creations: readonly HeldEvent<Holder, 'creation'>[];
  readonly points: readonly SyncPoint[];
  /** A flag that a base class changes, which does not know of the stream. */
  readonly inheritedFlag: Member | undefined;
}

interface Context {
  readonly isObject: boolean;
  readonly isReadableAt: (mention: SyntaxNode) => boolean;
}

const UNFOLLOWED = 'The flag changes here, where the mode cannot follow it.';

export function findSyncPoints(
  stream: Member,
  events: readonly HeldEvent<Holder>[],
  flags: readonly Flag[],
  { isObject, isReadableAt }: Context,
): SyncPoints | Obstacle {
  const changes = changesOfFlags(stream, flags);
  if (changes instanceof Obstacle) return changes;
  const changed = new Map(changes.points.map((point) => [point.node, point]));
  const points = new Map<SyntaxNode, SyncPoint>();
  const creations: HeldEvent<Holder, 'creation'>[] = [];
  const arrivals = events.filter(({ kind }) => kind === 'creation' || kind === 'arrival');
  const arrivalsByStatement = new Map(arrivals.map(({ at }) => [listedStatementOf(at), at]));
  const writing = new Set(events.flatMap(({ at, kind }) => (kind === 'write' ? at.ancestors() : [])));

  /** Whether the mode is set again for the same object before anything could write. */
  const isSetAgain = (statement: SyntaxNode | undefined, mention: SyntaxNode, mayLeave: boolean): boolean => {
    for (const next of statement?.following() ?? []) {
      const later = changed.get(next)?.mention ?? arrivalsByStatement.get(next);
      if (
        later &&
        ownerAt(later)?.text === ownerAt(mention)?.text &&
        !(
          isObject &&
          !changed.has(next) &&
          !mayLeave &&
          next.is('if_statement') &&
          later.within(next)?.role !== 'condition'
        )
      ) {
        return (
          changed.has(next) ||
          later.within(next)?.role === 'condition' ||
          !next.is('if_statement', 'compound_statement')
        );
      }
      const nodes = next.descendants();
      if (
        writing.has(next) ||
        nodes.some(callsProgram) ||
        (!mayLeave && nodes.some(({ type }) => /^(?:return|goto|break|continue)_/.test(type)))
      )
        return false;
    }
    return false;
  };

  for (const event of arrivals) {
    const { at } = event;
    if (ownerAt(at) && !isPure(ownerAt(at) ?? at))
      return new Obstacle(at, 'The object cannot be named a second time here.');
    const initialiser = at.enclosing('field_initializer_list');
    const clause = clauseOf(at);
    const statement =
      clause?.is('expression_statement', 'declaration') &&
      clause.parent?.is('compound_statement') &&
      !at.parent?.is('field_designator')
        ? clause
        : undefined;
    // A bare handle's flag may have no value yet, and a failed creation leaves no stream to set.
    if (!initialiser && isSetAgain(listedStatementOf(at), at, false)) continue;
    if (
      !initialiser &&
      !isObject &&
      flags.length > 0 &&
      isSetAgain(listedStatementOf(at), at, true) &&
      onlyLeavesOnFailure(listedStatementOf(at))
    )
      continue;
    if (
      event.kind === 'creation' &&
      !initialiser &&
      alwaysHas(event.options, MODE_WRITE) &&
      isReadableAt(at)
    ) {
      creations.push(event);
      continue;
    }
    const node = initialiser ? initialiser.parent?.child('body') : statement;
    if (!node) return new Obstacle(at, 'The stream arrives here, where its mode cannot be set.');
    points.set(node, { node, mention: at });
  }
  for (const point of changes.points) {
    // Before its creation a bare handle may hold anything, so it must not be used.
    if (
      !isSetAgain(point.node, point.mention, false) &&
      (isObject || !precedesCreation(point, arrivalsByStatement))
    )
      points.set(point.node, point);
  }
  const isConstructed = ({ node, mention }: SyncPoint): boolean =>
    !ownerAt(mention) &&
    isInConstructor(node) &&
    !arrivals.some(
      ({ at }) =>
        at.start < node.end && at.enclosing('function_definition') === node.enclosing('function_definition'),
    ) &&
    !callsBefore(node);
  return {
    creations,
    points: [...points.values()].filter((point) => !isConstructed(point)),
    inheritedFlag: changes.inheritedFlag,
  };
}

/** The statement of a block that holds `node`. */
function listedStatementOf(node: SyntaxNode): SyntaxNode | undefined {
  const block = node.enclosing('compound_statement');
  return block && node.within(block);
}

/** `status = create(…); if (status != ZX_OK) return status;`, with no other way out before the flag is set. */
function onlyLeavesOnFailure(creation: SyntaxNode | undefined): boolean {
  const [next, after] = creation?.following() ?? [];
  const leaves = (node: SyntaxNode | undefined): boolean => /\b(?:return|goto)\b/.test(node?.text ?? '');
  return (
    !leaves(after) && (!leaves(next) || /^if\s*\(\s*\w+\s*(?:!=\s*ZX_OK|<\s*0)?\s*\)/.test(next?.text ?? ''))
  );
}

function precedesCreation(
  { node, mention }: SyncPoint,
  arrivals: ReadonlyMap<SyntaxNode | undefined, SyntaxNode>,
): boolean {
  const body = node.enclosing('function_definition')?.child('body');
  for (const next of (body && node.within(body)?.following()) ?? []) {
    const arrival = arrivals.get(next);
    if (arrival) return ownerAt(arrival)?.text === ownerAt(mention)?.text;
    if (/\bwritev\b|_writev\b/.test(next.text)) return false;
  }
  return false;
}

function isInConstructor(node: SyntaxNode): boolean {
  const definition = node.enclosing('function_definition', 'lambda_expression');
  const name = definition?.is('function_definition') ? nameOf(definition) : undefined;
  return name !== undefined && classOf(name) === name.text;
}

/** Whether a constructor may have opened the stream by the time that it reaches `statement`. */
function callsBefore(statement: SyntaxNode): boolean {
  const definition = statement.enclosing('function_definition');
  const name = definition && nameOf(definition)?.text;
  return (definition?.descendants() ?? []).some(
    (node) =>
      node.start < statement.end &&
      (callsProgram(node) || (node.is('field_initializer') && node.parts[0]?.text === name)),
  );
}

function changesOfFlags(
  stream: Member,
  flags: readonly Flag[],
): Pick<SyncPoints, 'points' | 'inheritedFlag'> | Obstacle {
  const lineage = stream.owner ? lineageOf(stream.owner) : [];
  const points: SyncPoint[] = [];
  let inheritedFlag: Member | undefined;
  for (const { variable: flag, path, at } of flags) {
    if (!isMember(flag)) continue;
    const [declaration] = flag.declarations;
    const isBeside = flag.owner
      ? lineage.includes(flag.owner) && !isMarked(declaration.owner, 'static')
      : !stream.owner;
    if (!isBeside || !declaration.isPlain)
      return new Obstacle(at, 'This condition is not kept in the same object as the stream.');
    const changes = changesOfMember(flag, path);
    if (changes instanceof Obstacle) return changes;
    const pending = new Set(changes);
    for (const { mention, statement } of pending) {
      const place = stream.owner && placeOf(mention, stream.owner, flag);
      if (place === 'elsewhere' || (place === 'base' && isInConstructor(statement))) continue;
      if (place === 'unreachable') return new Obstacle(mention, UNFOLLOWED);
      if (place === 'base' && flag.owner && !isPolymorphic(flag.owner)) {
        const calls = callsOfSetter(statement);
        if (!calls || pending.size > changes.length + 100) return new Obstacle(mention, UNFOLLOWED);
        for (const call of calls) pending.add(call);
        continue;
      }
      if (place === 'base' && (inheritedFlag ??= flag).owner !== flag.owner)
        return new Obstacle(mention, UNFOLLOWED);
      points.push({ node: statement, mention });
    }
  }
  return { points, inheritedFlag };
}

/** Where `mention` of a flag is, as seen from the class that has the stream. */
function placeOf(
  mention: SyntaxNode,
  type: Class,
  flag: Member,
): 'own' | 'base' | 'elsewhere' | 'unreachable' {
  const around = classAround(mention);
  const owner = ownerAt(mention);
  if (owner) return flag.owner === type && isPure(owner) ? 'own' : 'unreachable';
  if (typeof around !== 'object') return 'unreachable';
  if (around === type) return 'own';
  if (lineageOf(type).includes(around)) return 'base';
  if (!lineageOf(around).includes(type)) return 'elsewhere';
  return flag.owner === type ? 'own' : 'unreachable';
}

/** A base with no virtual methods cannot tell of a change, so its setter's calls count as the changes instead. */
function callsOfSetter(change: SyntaxNode): Change[] | undefined {
  const setter = change.enclosing('function_definition');
  const name = setter && nameOf(setter);
  const declared = name && memberAt(name)?.declarations;
  if (!setter || !declared?.every((each) => accessOf(each.name) !== 'public')) return undefined;
  const changes = callersOf(setter).calls.map(({ name: mention, node }) => ({
    mention,
    statement: node.parent ?? node,
  }));
  return changes.every(({ statement }) => statement.is('expression_statement')) ? changes : undefined;
}

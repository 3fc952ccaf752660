// The statements that change the flags of a member stream, as seen from the class that has the stream.
import { MESSAGES } from '../../native/flow/streams.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { callersOf } from '../modules/calls.js';
import { accessOf, type Class, classAround, isPolymorphic, lineageOf } from '../modules/classes.js';
import { type Member, memberAt, ownerAt } from '../modules/members.js';
import { isInConstructor, isMarked, nameOf } from '../syntax/declarations.js';
import { type Change, changesOfMember } from './changes.js';
import { isPure } from './effects.js';
import type { Flag } from './flags.js';
import { isMember } from './holders.js';
import { slicingOf } from './objects.js';

export interface FlagChanges {
  readonly changes: readonly Change[];
  /** A flag that a base class changes, which does not know of the stream. */
  readonly inheritedFlag: Member | undefined;
}

export function changesOfFlags(stream: Member, flags: readonly Flag[]): FlagChanges | Obstacle {
  const lineage = stream.owner ? lineageOf(stream.owner) : [];
  const found: Change[] = [];
  let inheritedFlag: Member | undefined;
  for (const { variable: flag, path, at } of flags) {
    if (!isMember(flag)) continue;
    const [declaration] = flag.declarations;
    const isBeside = flag.owner
      ? lineage.includes(flag.owner) && !isMarked(declaration.owner, 'static')
      : !stream.owner;
    if (!isBeside || !declaration.isPlain) return new Obstacle(at, MESSAGES.flagElsewhere);
    const slicing = flag.owner && flag.owner !== stream.owner && slicingOf(flag.owner);
    if (slicing) return new Obstacle(slicing, MESSAGES.flagUnfollowed);
    const changes = changesOfMember(flag, path);
    if (changes instanceof Obstacle) return changes;
    const pending = new Map(changes.map(({ statement, mention }) => [mention, statement]));
    for (const [mention, statement] of pending) {
      const place = stream.owner && placeOf(mention, stream.owner, flag);
      if (place === 'elsewhere' || (place === 'base' && isInConstructor(statement))) continue;
      // Neither a `const` method nor a `constexpr` function could go on to set the mode.
      const isConstant =
        isMarked(declaration.owner, 'mutable') ||
        isMarked(statement.enclosing('function_definition') ?? statement, 'constexpr');
      if (place === 'unreachable' || isConstant) return new Obstacle(mention, MESSAGES.flagUnfollowed);
      if (place === 'base' && flag.owner && !isPolymorphic(flag.owner)) {
        const calls = callsOfSetter(statement);
        if (!calls) return new Obstacle(mention, MESSAGES.flagUnfollowed);
        for (const call of calls) pending.set(call.mention, call.statement);
        continue;
      }
      if (place === 'base' && (inheritedFlag ??= flag).owner !== flag.owner)
        return new Obstacle(mention, MESSAGES.flagUnfollowed);
      found.push({ statement, mention });
    }
  }
  return { changes: found, inheritedFlag };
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

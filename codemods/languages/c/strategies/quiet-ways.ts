// Follows the statements of one block, for as long as nothing can write to a member stream. Where its mode is set
// again at the end of such a way, it need not be set at the start.
import type { HeldEvent } from '../../native/flow/streams.js';
import { isCompiledWith } from '../../native/syntax/configurations.js';
import { SyntaxNode } from '../../native/syntax/node.js';
import { ifOf, isJump, runsWith, statementInBlock } from '../../native/syntax/statements.js';
import { wordsIn } from '../../native/syntax/tokens.js';
import type { Change } from '../flow/changes.js';
import { callsProgram } from '../flow/effects.js';
import { mayLeave } from '../flow/exits.js';
import { mayReachMembers } from '../flow/flags.js';
import type { Holder } from '../flow/holders.js';
import { outermostCarrier } from '../flow/stream-calls.js';
import { type Member, ownerAt } from '../modules/members.js';
import { assignmentTo } from '../syntax/expressions.js';

/** `if (status != ZX_OK) return status;` and its like. */
export function checksStatus(statement: SyntaxNode): boolean {
  const condition = ifOf(statement)?.child('condition')?.text ?? '';
  return /(?:!=\s*ZX_OK|<\s*0)\s*\)$|^\(\s*\w*(?:status|err|rc|ret)\w*\s*\)$/.test(condition);
}

/** Whether `statement` jumps away only if the creation in `arrival`, which may be the same statement, has failed. */
function checksCreation(statement: SyntaxNode, arrival: SyntaxNode): boolean {
  const choice = ifOf(statement);
  const condition = choice?.child('condition')?.text ?? '';
  const [, status = ''] = /(\w+)\s*=(?!=)/.exec(arrival.text) ?? [];
  return (
    checksStatus(statement) &&
    !condition.includes('||') &&
    !choice?.child('alternative')?.descendants().some(isJump) &&
    (statement === arrival
      ? CREATES.test(condition)
      : CREATES.test(arrival.text) && wordsIn(condition).includes(status))
  );
}

const CREATES = /(?:\b|_)create\b/;

export const sameObject = (a: SyntaxNode, b: SyntaxNode): boolean => ownerAt(a)?.text === ownerAt(b)?.text;

export interface QuietWays {
  /** The statements between `first` and the next that gives the object of `mention` a new mode or a new stream. */
  readonly wayToReset: (first: SyntaxNode | undefined, mention: SyntaxNode) => SyntaxNode[] | undefined;
  /** Whether `way` from an arrival is always gone to its end, unless the creation failed and left no stream. */
  readonly isUnbroken: (arrival: SyntaxNode | undefined, way: readonly SyntaxNode[] | undefined) => boolean;
  /** The statements with the plain writes that are sure to come right after `arrival`. */
  readonly openingAfter: (arrival: SyntaxNode | undefined, mention: SyntaxNode) => SyntaxNode[];
}

export function quietWays(
  stream: Member,
  events: readonly HeldEvent<Holder>[],
  changes: readonly Change[],
): QuietWays {
  const writes = events.flatMap((event) => (event.kind === 'write' ? event : []));
  const writing = new Set(writes.flatMap(({ at }) => at.ancestors()));
  const appending = new Set(writes.flatMap(({ at, appends }) => (appends === false ? [] : at.ancestors())));
  const opening = new Map(
    writes.flatMap(({ at, appends }) => (appends === false ? [[statementInBlock(at), at] as const] : [])),
  );
  const lastOpenings = new Map([...opening.keys()].map((statement) => [statement?.parent, statement]));
  /** By statement, the mention that is sure to give the object a new mode or a new stream there. */
  const resets = new Map(changes.map(({ statement, mention }) => [statement, mention]));
  for (const { at } of events.filter(replacesStream)) {
    const statement = statementInBlock(at);
    if (statement && runsWith(at, statement)) resets.set(statement, at);
  }

  const isOpening = (statement: SyntaxNode): boolean => opening.has(statement) && !appending.has(statement);

  /** Whether `statement` may write to the object of `mention` through a call, or make its name mean another. */
  const disturbs = (statement: SyntaxNode, mention: SyntaxNode): boolean =>
    statement.descendants().some((node) => {
      if (callsProgram(node)) return !stream.owner || mayReachMembers(node);
      const target = node.is('assignment_expression', 'update_expression') ? node.parts[0]?.text : undefined;
      return wordsIn(ownerAt(mention)?.text ?? '').includes(wordsIn(target ?? '').at(-1) ?? '');
    });

  /** The statements from `first` up to the next that `isGoal`, if nothing can write to the stream on the way. */
  const quietWayTo = (
    first: SyntaxNode | undefined,
    mention: SyntaxNode,
    isGoal: (statement: SyntaxNode) => boolean,
  ): SyntaxNode[] | undefined => {
    const way: SyntaxNode[] = [];
    for (const next of first?.following() ?? []) {
      if (disturbs(next, mention)) break;
      if (isGoal(next)) return first && isCompiledWith(next, first) ? way : undefined;
      if (writing.has(next) && !isOpening(next)) break;
      way.push(next);
    }
    return undefined;
  };
  const wayToReset = (first: SyntaxNode | undefined, mention: SyntaxNode): SyntaxNode[] | undefined =>
    quietWayTo(
      first,
      mention,
      (next) => resets.has(next) && !writing.has(next) && sameObject(resets.get(next) ?? mention, mention),
    );

  const isUnbroken = (arrival: SyntaxNode | undefined, way: readonly SyntaxNode[] | undefined): boolean => {
    if (!arrival || !way || writing.has(arrival)) return false;
    return (
      (checksCreation(arrival, arrival) || !arrival.descendants().some(isJump)) &&
      way.every((each, index) => (index === 0 && checksCreation(each, arrival)) || !mayLeave(each, stream))
    );
  };

  const openingAfter = (arrival: SyntaxNode | undefined, mention: SyntaxNode): SyntaxNode[] => {
    const last = lastOpenings.get(arrival?.parent);
    const way = last && quietWayTo(arrival, mention, (next) => next === last);
    if (!arrival || !last || !way || !isUnbroken(arrival, way) || !runsWith(mention, arrival)) return [];
    const isPlain =
      last.is('expression_statement', 'declaration') &&
      isOpening(last) &&
      !way.some((each) => resets.has(each));
    return isPlain
      ? [...way, last].filter(
          (each) => opening.has(each) && sameObject(opening.get(each) ?? mention, mention),
        )
      : [];
  };

  return { wayToReset, isUnbroken, openingAfter };
}

const replacesStream = ({ kind, at }: HeldEvent<Holder>): boolean =>
  kind === 'creation' || kind === 'arrival' || (kind === 'closing' && !!assignmentTo(outermostCarrier(at)));

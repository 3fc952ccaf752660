import { spanBetween, staleRead } from '../../native/flow/stale-reads.js';
import { type HeldEvent, MESSAGES } from '../../native/flow/streams.js';
import { MODE } from '../../native/search/names.js';
import { commonTest, rewriteFor, type Strategy, writesOf } from '../../native/strategies/strategy.js';
import { compact, type SyntaxNode } from '../../native/syntax/node.js';
import { contains } from '../../native/syntax/spans.js';
import { CALLABLES, isLoop } from '../../native/syntax/statements.js';
import { Obstacle } from '../../native/uses/verdicts.js';
import { changesOfLocal } from '../flow/changes.js';
import {
  callBetween,
  type Flag,
  flagsIn,
  localVisibleAt,
  meansSameAt,
  throughLocals,
} from '../flow/flags.js';
import { type Holder, isLocal } from '../flow/holders.js';
import { addToOptions, choice, runAfter, settingLines } from '../rewrite/mode-text.js';
import { isMarked } from '../syntax/declarations.js';
import { sourceOf, statementOf } from '../syntax/source.js';
import { alwaysHas, MODE_WRITE } from '../uses/values.js';
import { soleHolderOf } from './sole-holder.js';

/** A local stream whose writes all follow one test gets its mode where it is created, and where the test changes. */
export const followLocalFlag: Strategy<Holder> = (stream) => {
  const sole = soleHolderOf(stream);
  if (!sole || sole instanceof Obstacle) return sole;
  const { holder, events, kind } = sole;
  if (!isLocal(holder)) return undefined;
  const creations = stream.all('creation').filter((event) => event.holder === holder);
  const [first] = creations;
  const writes = stream.all('write').filter((event) => event.holder === holder);
  if (writes.every(({ appends }) => typeof appends === 'boolean')) return undefined;
  const odd = events.find((event) => event.kind === 'arrival' || event.kind === 'inspection');
  if (odd || !first) return odd && new Obstacle(odd.at, 'The mode cannot follow the condition here.');

  const readable = writesOf(stream, holder, (each) =>
    meansSameAt(each.node, first.at) ? each : throughLocals(each),
  );
  const test = commonTest(readable, (a, b) => compact(a) === compact(b) && meansSameAt(a, b));
  if (typeof test === 'boolean') return undefined;
  if (test instanceof Obstacle) return test;
  const flags = flagsIn(test.node, undefined);
  if (flags instanceof Obstacle) return flags;
  const unfit = creations.find(
    ({ at, options }) => !alwaysHas(options, MODE_WRITE) || !meansSameAt(test.node, at),
  );
  if (unfit) return new Obstacle(unfit.options, MESSAGES.createdTooEarly);

  const changes = new Set<SyntaxNode>();
  for (const flag of flags) {
    const found = changesAfter(flag, first.at, readable);
    if (found instanceof Obstacle) return found;
    for (const statement of found) if (contains(holder.scope, statement)) changes.add(statement);
  }
  const hidden = [...changes].find(
    (statement) => !meansSameAt(test.node, statement) || localVisibleAt(holder.name, statement) !== holder,
  );
  if (hidden) return new Obstacle(hidden, MESSAGES.flagUnfollowed);
  const stale = staleRead(readable, [...changes]);
  if (stale) return stale;

  return {
    ...rewriteFor(changes.size > 0, test),
    places: [first.at],
    apply(draft) {
      const condition = draft.quote(test.node);
      for (const { options } of creations)
        addToOptions(draft, options, `(${choice(test, condition, MODE, '0')})`);
      for (const statement of changes) {
        runAfter(
          draft,
          statement,
          settingLines({ text: holder.name, kind }, choice(test, condition, '1', '0'), statement),
        );
      }
    },
  };
};

/** The statements that change `flag` while the stream that `creation` makes may be open. */
function changesAfter(
  flag: Flag,
  creation: SyntaxNode,
  writes: readonly HeldEvent<Holder, 'write'>[],
): SyntaxNode[] | Obstacle {
  const { variable, path } = flag;
  const [declaration] = variable.declarations;
  if (!isLocal(variable) || !declaration?.isPlain || isMarked(declaration.owner, 'static')) {
    const culprit = threatTo(flag, creation, writes);
    return culprit
      ? new Obstacle(culprit, 'The condition may change here, after the stream is created.')
      : [];
  }
  const changes = changesOfLocal(variable, path);
  if (changes instanceof Obstacle) return changes;
  const deferred = changes.find(
    ({ statement }) => statement.enclosing('lambda_expression') !== creation.enclosing('lambda_expression'),
  );
  if (deferred) return new Obstacle(deferred.statement, MESSAGES.deferred);
  const copying = writes.find(({ at }) =>
    at
      .ancestors()
      .some(
        (outer) =>
          !contains(outer, declaration.name) && /[[,]\s*[=\w]/.test(outer.child('captures')?.text ?? ''),
      ),
  );
  if (copying && changes.length > 0) return new Obstacle(copying.at, MESSAGES.deferred);
  if (
    !declaration.value &&
    declaration.owner.is('declaration') &&
    !changes.some(({ statement }) => statement.end < creation.start)
  ) {
    return new Obstacle(declaration.name, 'The flag has no value yet when the stream is created.');
  }
  const loop = creation.ancestors().findLast(isLoop);
  return changes.map(({ statement }) => statement).filter(({ start }) => start > (loop ?? creation).start);
}

/** Others can reach `flag`, so it holds from `creation` to the last write only if no code runs that could change it. */
function threatTo(
  flag: Flag,
  creation: SyntaxNode,
  writes: readonly HeldEvent<Holder, 'write'>[],
): SyntaxNode | undefined {
  const { at, path } = flag;
  const deferred = writes.find(
    (write) => write.at.enclosing(...CALLABLES) !== creation.enclosing(...CALLABLES),
  );
  const last = writes.at(-1)?.at ?? at;
  const statement = statementOf(last) ?? last;
  const { start, end } = spanBetween(creation, statement);
  const assignment = new RegExp(
    String.raw`\b(?:${[at.text, ...path].join('|')})\s*(?:[|&^+-]?=(?!=)|\+\+|--)|\*\s*\w+\s*=(?!=)`,
  );
  if (assignment.test(sourceOf(at).code.slice(start, end))) return at;
  return deferred?.at ?? callBetween(creation, last, [flag]) ?? callBetween(creation, statement, [flag]);
}

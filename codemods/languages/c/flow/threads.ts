import { closure } from '../../../model/collections.js';
import type { SyntaxNode } from '../../native/syntax.js';
import { declarationAt, parametersOf } from '../syntax/declarations.js';
import type { Holder, Holders, Located } from './aliases.js';
import { clauseOf, type Source, statementOf } from '../syntax/source.js';

const STANDARD_STARTER = String.raw`j?thread|async|pthread_create|thrd_create\w*|zx_thread_start|Post\w*Task\w*`;
/** A project's own, such as `TestThread` or `run_in_thread`. It counts only as a type or a function. */
const OWN_STARTER = String.raw`\w*(?:Thread(?:Pool)?|_thread|thread_pool)`;

/** Matches all code in which a thread is taken to start. */
export const THREAD_SIGN = String.raw`\b(?:${STANDARD_STARTER}|${OWN_STARTER})\b|pragma\s+omp\b`;

const STANDARD = new RegExp(`^(?:${STANDARD_STARTER})$`);
const OWN = new RegExp(`^${OWN_STARTER}$`);
const THREAD_TYPE = new RegExp(String.raw`\b(?:j?thread|${OWN_STARTER})\b`);

export interface Threads {
  /** What a thread is given, or names in the functions that it runs. Its own locals are not among them. */
  readonly shared: ReadonlySet<Holder>;
  /** The parameters of the functions and lambdas in which threads start. */
  readonly parameters: ReadonlySet<Holder>;
}

export function findThreads(holders: Holders, sources: readonly Source[]): Threads {
  const direct = sources.flatMap((source) => clausesOf(source, startersIn(source)));
  // `std::vector<std::thread> pool` makes `pool.emplace_back(…)` a start too.
  const pools = direct
    .flatMap(({ node }) => node.descendants())
    .filter((node) => THREAD_TYPE.test(declarationAt(node)?.type ?? ''))
    .map(({ text }) => text);
  const throughPools = [...new Set(pools)].flatMap((name) =>
    sources.flatMap((source) => clausesOf(source, source.nodesNamed(name))),
  );
  const starts = [...direct, ...throughPools, ...sources.flatMap(parallelStatementsIn)];
  const usedIn = ({ node, source }: Located): Holder[] => holders.usedIn(node, source);
  const bodiesOf = (holder: Holder): Located[] => holders.callables.get(holder) ?? [];
  const given = new Set(starts.flatMap(usedIn));
  const entries = [...[...given].flatMap(bodiesOf), ...starts.flatMap(lambdasIn)];
  const parameters = entries.flatMap(({ node, source }) =>
    parametersOf(node).flatMap((each) => holders.declaredIn(each, source)),
  );
  return {
    shared: closure(given, (holder) => bodiesOf(holder).flatMap(usedIn)),
    parameters: new Set(parameters),
  };
}

function startersIn(source: Source): SyntaxNode[] {
  const tokens = source.tokens();
  const matching = (pattern: RegExp): SyntaxNode[] =>
    tokens.matching(pattern).flatMap((name) => source.nodesNamed(name));
  // The names in `TEST(Suite, OneThread)` parse as types.
  const isTypeOrFunction = (node: SyntaxNode): boolean =>
    (node.is('type_identifier') ? /^[^,)]/ : /^\(/).test(tokens.after(node.end));
  return [...matching(STANDARD), ...matching(OWN).filter(isTypeOrFunction)].filter(
    ({ end }) => !tokens.after(end).startsWith('::'),
  );
}

function clausesOf(source: Source, words: readonly SyntaxNode[]): Located[] {
  return words.flatMap((word) => clauseOf(word) ?? []).map((node) => ({ node, source }));
}

function parallelStatementsIn(source: Source): Located[] {
  return source.directives
    .filter(({ keyword, operand }) => keyword === 'pragma' && source.code.startsWith('omp', operand.start))
    .flatMap(({ end }) => source.tree().leaves.get(source.tokens().skipSpace(end)) ?? [])
    .flatMap((first) => statementOf(first) ?? [])
    .map((node) => ({ node, source }));
}

function lambdasIn({ node, source }: Located): Located[] {
  return node.descendants().flatMap((each) => (each.is('lambda_expression') ? { node: each, source } : []));
}

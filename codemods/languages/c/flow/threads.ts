import { closure } from '../../../model/collections.js';
import type { SyntaxNode } from '../../native/syntax/node.js';
import { declarationAt, parametersOf } from '../syntax/declarations.js';
import { clauseOf, type Source, statementOf } from '../syntax/source.js';
import type { Alias, Aliases, Located } from './aliases.js';

const STANDARD_STARTER = String.raw`j?thread|async|pthread_create|thrd_create\w*|zx_thread_start|Post\w*Task\w*`;
/** A project's own, such as `TestThread` or `run_in_thread`. It counts only as a type or a function. */
const OWN_STARTER = String.raw`\w*(?:Thread(?:Pool)?|_thread|thread_pool)`;

/** Matches all code in which a thread is taken to start. */
export const THREAD_SIGN = String.raw`\b(?:${STANDARD_STARTER}|${OWN_STARTER})\b|pragma\s+omp\b`;

const STANDARD = new RegExp(`^(?:${STANDARD_STARTER})$`);
const OWN = new RegExp(`^${OWN_STARTER}$`);
const THREAD_TYPE = new RegExp(String.raw`\b(?:j?thread|${OWN_STARTER})\b`);

/** Each alias comes with the place where its thread starts. */
export interface Threads {
  /** What a thread is given, or names in the functions that it runs. Its own locals are not among them. */
  readonly shared: ReadonlyMap<Alias, SyntaxNode>;
  /** The parameters of the functions and lambdas in which threads start. */
  readonly parameters: ReadonlyMap<Alias, SyntaxNode>;
}

export function findThreads(aliasing: Aliases, sources: readonly Source[]): Threads {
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
  const usedIn = ({ node, source }: Located): Alias[] => aliasing.usedIn(node, source);
  const bodiesOf = (alias: Alias): Located[] => aliasing.callables.get(alias) ?? [];
  const shared = new Map<Alias, SyntaxNode>();
  const parameters = new Map<Alias, SyntaxNode>();
  for (const start of starts) {
    const given = usedIn(start);
    const isNew = (alias: Alias): boolean => !shared.has(alias);
    for (const alias of closure(given.filter(isNew), (each) =>
      bodiesOf(each).flatMap(usedIn).filter(isNew),
    )) {
      shared.set(alias, start.node);
    }
    for (const { node, source } of [...given.flatMap(bodiesOf), ...lambdasIn(start)]) {
      for (const alias of parametersOf(node).flatMap((each) => aliasing.declaredIn(each, source)))
        parameters.set(alias, start.node);
    }
  }
  return { shared, parameters };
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

import { closure } from '../../collections.js';
import { declarationAt, parametersOf } from './declarations.js';
import type { Holder, Holders, Located } from './holders.js';
import { clauseOf, type Source } from './source.js';

const THREAD_TYPES = ['thread', 'jthread'];

/** The words by which a statement is taken to start a thread. */
export const THREAD_STARTERS = [
  ...THREAD_TYPES,
  'async',
  'pthread_create',
  'thrd_create',
  'thrd_create_with_name',
  'zx_thread_start',
  'PostTask',
  'PostDelayedTask',
];

export interface Threads {
  /** What a thread is given, or names in the functions that it runs. Its own locals are not among them. */
  readonly shared: ReadonlySet<Holder>;
  /** The parameters of the functions and lambdas in which threads start. */
  readonly parameters: ReadonlySet<Holder>;
}

export function findThreads(holders: Holders, sources: readonly Source[]): Threads {
  // `std::vector<std::thread> pool` makes `pool.emplace_back(…)` a start too.
  const pools = clausesNaming(sources, THREAD_TYPES)
    .flatMap(({ node }) => node.descendants())
    .filter((node) => /\bj?thread\b/.test(declarationAt(node)?.type ?? ''))
    .map(({ text }) => text);
  const starts = clausesNaming(sources, [...new Set([...THREAD_STARTERS, ...pools])]);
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

function clausesNaming(sources: readonly Source[], names: readonly string[]): Located[] {
  return sources.flatMap((source) =>
    names
      .flatMap((name) => source.nodesNamed(name))
      .filter(({ end }) => !source.tokens().after(end).startsWith('::'))
      .flatMap((word) => clauseOf(word) ?? [])
      .map((node) => ({ node, source })),
  );
}

function lambdasIn({ node, source }: Located): Located[] {
  return node.descendants().flatMap((each) => (each.is('lambda_expression') ? { node: each, source } : []));
}

/** The value kept for `key`, made on first use. */
export function cached<K, V>(cache: Map<K, V>, key: K, make: () => V): V {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key) as V;
}

/** A function that calls `make` the first time, and gives the same value ever after. */
export function once<V>(make: () => V): () => V {
  let made: { value: V } | undefined;
  return () => (made ??= { value: make() }).value;
}

export function addTo<K, V>(groups: Map<K, V[]>, key: K, value: V): void {
  cached(groups, key, () => []).push(value);
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) addTo(groups, keyOf(value), value);
  return groups;
}

/** `seeds` and all that `next` leads to from them. Cycles end. */
export function reachable<V>(seeds: Iterable<V>, next: (value: V) => Iterable<V>): Set<V> {
  const found = new Set(seeds);
  for (const value of found) for (const other of next(value)) found.add(other);
  return found;
}

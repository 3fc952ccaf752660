interface Table<K, V> {
  get(key: K): V | undefined;
  has(key: K): boolean;
  set(key: K, value: V): unknown;
}

/** The value under `key`, made on first use. */
export function remember<K, V>(table: Table<K, V>, key: K, make: () => NoInfer<V>): V {
  const known = table.get(key);
  if (known !== undefined || table.has(key)) return known as V;
  const made = make();
  table.set(key, made);
  return made;
}

/** Adds `item` to the list under `key`. */
export function addTo<K, V>(table: Omit<Table<K, V[]>, 'has'>, key: K, item: V): void {
  const list = table.get(key);
  // Most lists stay at one item, and a first `push` would make room for seventeen.
  if (list) list.push(item);
  else table.set(key, [item]);
}

/** `starts` and all that `next` leads to from them. Cycles end, and depth costs no stack. */
export function closure<T>(starts: Iterable<T>, next: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(starts);
  for (const item of found) for (const other of next(item)) found.add(other);
  return found;
}

/** Like `every`, but false for an empty list: no evidence is no proof. */
export function allOf<T>(items: readonly T[], holds: (item: T) => boolean): boolean {
  return items.length > 0 && items.every(holds);
}

/** How many of `items` pass `holds`, by binary search. All that pass must come before all that do not. */
export function countWhile<T>(items: readonly T[], holds: (item: T) => boolean): number {
  let low = 0;
  let high = items.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A function that calls `make` the first time, and gives the same value ever after. */
export function once<V>(make: () => V): () => V {
  let made: { value: V } | undefined;
  return () => (made ??= { value: make() }).value;
}

export function groupBy<K, V>(values: Iterable<V>, keyOf: (value: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const value of values) addTo(groups, keyOf(value), value);
  return groups;
}

/** The one item of `values`, if there is exactly one. */
export function only<T>(values: readonly T[]): T | undefined {
  return values.length === 1 ? values[0] : undefined;
}

/** `make`, called once for each key. An answer lasts as long as its key. */
export function memoized<K extends object, V>(make: (key: K) => V): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => remember(known, key, () => make(key));
}

/** As `memoized`, for a `make` that may lead back to its own key. That inner question is given `inCycle(key)`. */
export function memoizedWithCycles<K extends object, V>(
  inCycle: (key: K) => NoInfer<V>,
  make: (key: K) => V,
): (key: K) => V {
  const known = new WeakMap<K, V>();
  return (key) => {
    if (!known.has(key)) known.set(key, inCycle(key)).set(key, make(key));
    return known.get(key) as V;
  };
}

/** `make`, called once for each name of each owner. */
export function memoizedByName<K extends object, V>(
  make: (owner: K, name: string) => V,
): (owner: K, name: string) => V {
  const tableOf = memoized<K, Map<string, V>>(() => new Map());
  return (owner, name) => remember(tableOf(owner), name, () => make(owner, name));
}

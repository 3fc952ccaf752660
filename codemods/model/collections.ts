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
export function addTo<K, V>(table: Table<K, V[]>, key: K, item: V): void {
  remember(table, key, () => []).push(item);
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

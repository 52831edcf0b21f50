/** Adds a value to the list that a key has. */
export function addTo<Key, Value>(groups: Map<Key, Value[]>, key: Key, value: Value): void {
  const group = groups.get(key);
  if (group) group.push(value);
  else groups.set(key, [value]);
}

/** One empty list for all who need one: a large file would otherwise make millions. */
export const none: readonly never[] = [];

/** The items of both lists, each once. It makes no new list where one of the two will do. */
export function unionOf<T>(first: readonly T[], second: readonly T[]): readonly T[] {
  if (second.length === 0) return first;
  return first.length === 0 && second.length === 1 ? second : [...new Set([...first, ...second])];
}

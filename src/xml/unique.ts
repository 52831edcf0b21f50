import { placeOf, type Origin, type Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';

/** Adds an entry, unless the file has used its name before: then one of the two would be lost. */
export function addOnce<T extends { readonly origin: Origin }>(
  entries: Map<string, T>,
  name: Sourced<string>,
  entry: T,
  what: string,
  problems: Problems,
): void {
  const first = entries.get(name.value);
  if (!first) {
    entries.set(name.value, entry);
    return;
  }
  const message = `The ${what} "${name.value}" is already set at ${placeOf(first.origin)}.`;
  problems.add('duplicate-id', name.origin, `${message} Remove or rename one of the two.`);
}

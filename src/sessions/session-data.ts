import type { Scope } from '../http/context.js';
import { dataPrefix } from './format.js';
import { toExactJson } from './json.js';
import type { Changes, StoredValues } from './store.js';
import type { StoredReader } from './stored-reader.js';

/** The application's own keys, on an object where not even `__proto__` is special. */
export function dataOf(stored: StoredReader): Scope {
  const data: Scope = Object.create(null);
  for (const key of stored.values.keys()) {
    const value = key.startsWith(dataPrefix) ? stored.read(key) : undefined;
    if (value !== undefined) data[key.slice(dataPrefix.length)] = value;
  }
  return data;
}

/** Adds to `changes` where `data` differs from what is stored. */
export function compareData(data: Scope, stored: StoredValues, changes: Changes): void {
  let kept = 0;
  for (const [key, storedText] of stored) {
    if (!key.startsWith(dataPrefix)) continue;
    const name = key.slice(dataPrefix.length);
    const value = data[name];
    if (value === undefined) {
      changes.removed.push(key);
      continue;
    }
    kept++;
    const text = toExactJson(value, name);
    if (text !== storedText) changes.changed.set(key, text);
  }

  const names = Object.keys(data);
  if (names.length === kept) return;
  for (const name of names) {
    const isNew = data[name] !== undefined && !stored.has(dataPrefix + name);
    if (isNew) changes.changed.set(dataPrefix + name, toExactJson(data[name], name));
  }
}

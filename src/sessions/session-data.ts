import type { Scope } from '../http/context.js';
import { dataPrefix } from './format.js';
import { toExactJson } from './json.js';
import type { Changes } from './store.js';
import type { StoredReader } from './stored-reader.js';

interface Saved {
  readonly name: string;
  readonly text: string;
  readonly value: unknown;
}

/** The application's own keys, and what they were when the store last had them. */
export class SessionData {
  /** Not even `__proto__` is special here. */
  readonly values: Scope = Object.create(null);
  /** A list, since looking up each key again costs more than ten times as much for ten times the keys. */
  #saved: Saved[] = [];

  constructor(stored: StoredReader) {
    this.compareWith(stored);
    for (const { name, value } of this.#saved) this.values[name] = value;
  }

  /** From now on, a change is whatever differs from `stored`. */
  compareWith(stored: StoredReader): void {
    this.#saved = [];
    stored.values.forEach((text, key) => {
      const value = key.startsWith(dataPrefix) ? stored.parse(key, text) : undefined;
      if (value !== undefined) {
        this.#saved.push({ name: key.slice(dataPrefix.length), text, value });
      }
    });
  }

  addChangesTo({ changed, removed }: Changes): void {
    const { values } = this;
    let kept = 0;
    for (const saved of this.#saved) {
      const value = values[saved.name];
      if (value === undefined) {
        removed.push(dataPrefix + saved.name);
        continue;
      }
      kept++;
      if (value === saved.value && typeof value !== 'object') continue;
      const text = toExactJson(value, saved.name);
      if (text !== saved.text) changed.set(dataPrefix + saved.name, text);
    }

    const names = Object.keys(values);
    if (names.length === kept) return;
    const savedNames = new Set(this.#saved.map(({ name }) => name));
    for (const name of names) {
      const isNew = !savedNames.has(name) && values[name] !== undefined;
      if (isNew) changed.set(dataPrefix + name, toExactJson(values[name], name));
    }
  }
}

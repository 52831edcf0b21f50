import type { Scope } from '../http/context.js';
import { serviceKey } from './format.js';
import { isPlainObject, toExactJson } from './json.js';
import type { StoredReader } from './stored-reader.js';
import type { StoredValues } from './store.js';

/** A field's value is stored in an array, so that an empty one can stand for `undefined`. */
const unset = '[]';

/**
 * Keeps an instance's data fields in a session. The values that it was built with are stored
 * once, under one key, and each field that changes later under a key of its own, so that
 * parallel requests never write a default over each other's changes.
 */
export class AttachedService {
  readonly key: string;
  /** The fields as the constructor left them, less what was injected. */
  readonly initialJson: string;
  readonly #name: string;
  readonly #instance: Scope;
  readonly #injected: ReadonlySet<unknown>;
  readonly #built: ReadonlyMap<string, string>;
  #saved: ReadonlyMap<string, string>;

  constructor(name: string, instance: object, injected: ReadonlySet<unknown>) {
    this.key = serviceKey(name);
    this.#name = name;
    this.#instance = instance as Scope;
    this.#injected = injected;
    this.#built = this.#saved = this.#fields();
    const own = Object.entries(instance).filter(
      ([field, value]) => this.#built.has(field) && !injected.has(value),
    );
    this.initialJson = JSON.stringify(Object.fromEntries(own));
  }

  restore(stored: StoredReader): void {
    const initial = stored.read(this.key, isPlainObject) ?? {};
    for (const [field, value] of Object.entries(initial)) this.#set(field, value);
    const prefix = `${this.key}:`;
    for (const key of stored.values.keys()) {
      const wrapped = key.startsWith(prefix) && stored.read(key, Array.isArray);
      if (wrapped) this.#set(key.slice(prefix.length), wrapped[0]);
    }
    this.#saved = this.#fields();
  }

  /** Makes the instance as it was built, for when its session has ended. */
  reset(): void {
    for (const field of new Set([...Object.keys(this.#instance), ...this.#built.keys()])) {
      this.#set(field, JSON.parse(this.#built.get(field) ?? unset)[0]);
    }
    this.#saved = this.#built;
  }

  addChangesTo(changed: Map<string, string>): void {
    const fields = this.#fields();
    for (const field of new Set([...fields.keys(), ...this.#saved.keys()])) {
      const text = fields.get(field) ?? unset;
      if (text !== (this.#saved.get(field) ?? unset)) changed.set(`${this.key}:${field}`, text);
    }
  }

  markSaved(changed: StoredValues): void {
    const saved = new Map(this.#saved);
    const prefix = `${this.key}:`;
    for (const [key, text] of changed) {
      if (key.startsWith(prefix)) saved.set(key.slice(prefix.length), text);
    }
    this.#saved = saved;
  }

  #fields(): Map<string, string> {
    const fields = new Map<string, string>();
    for (const [field, value] of Object.entries(this.#instance)) {
      if (value === undefined || !this.#isData(value)) continue;
      fields.set(field, `[${toExactJson(value, `${this.#name}.${field}`)}]`);
    }
    return fields;
  }

  #set(field: string, value: unknown): void {
    // What an older release stored must not replace what is now a method or a dependency.
    if (this.#isData(this.#instance[field])) Reflect.set(this.#instance, field, value);
  }

  /** A setting cannot be told from data that equals it, so it counts as data once it changes. */
  #isData(value: unknown): boolean {
    return typeof value !== 'function' && (!this.#injected.has(value) || isPlainValue(value));
  }
}

function isPlainValue(value: unknown): boolean {
  if (value === undefined || value === null) return true;
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

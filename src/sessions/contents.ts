import type { Scope, User } from '../http/context.js';
import { AttachedService } from './attached-service.js';
import { dataOf, dataPrefix, flashPrefix, userKey } from './format.js';
import { toExactJson } from './json.js';
import { withChanges, type Changes, type StoredValues } from './store.js';

/** What a session holds, as one request sees it. Each part is parsed on its first use. */
export class SessionContents {
  #stored: StoredValues;
  #data: Scope | undefined;
  #user: User | undefined;
  #services: AttachedService[] | undefined;
  /** Writes to Foyer's own keys; `undefined` removes one. */
  #notes: Map<string, string | undefined> | undefined;

  constructor(stored: StoredValues) {
    this.#stored = stored;
  }

  /** As it was loaded, with what this request has saved since. */
  get stored(): StoredValues {
    return this.#stored;
  }

  get data(): Scope {
    return (this.#data ??= dataOf(this.#stored));
  }

  get user(): User | undefined {
    const text = this.#stored[userKey];
    return text === undefined ? undefined : (this.#user ??= JSON.parse(text));
  }

  note(key: string, value: string | undefined): void {
    this.#notes ??= new Map();
    this.#notes.set(key, value === undefined ? undefined : JSON.stringify(value));
  }

  noted(key: string): string | undefined {
    const text = this.#notes?.has(key) ? this.#notes.get(key) : this.#stored[key];
    return text === undefined ? undefined : JSON.parse(text);
  }

  takeFlash(): Record<string, string> {
    const messages: Record<string, string> = {};
    const keys = Object.keys(this.#stored);
    if (this.#notes) keys.push(...this.#notes.keys());
    for (const key of keys) {
      const message = key.startsWith(flashPrefix) ? this.noted(key) : undefined;
      if (message === undefined) continue;
      messages[key.slice(flashPrefix.length)] = message;
      this.note(key, undefined);
    }
    return messages;
  }

  attach(name: string, instance: object, injected: ReadonlySet<unknown>): void {
    const service = new AttachedService(name, instance, injected);
    service.restore(this.#stored);
    (this.#services ??= []).push(service);
  }

  /** Nothing if all is as it was stored. Throws where a value is not JSON. */
  changes(): Changes | undefined {
    const changes: Changes = { changed: {}, removed: [] };
    if (this.#data) this.#compareData(this.#data, changes);
    if (this.#user) this.#compare(userKey, toExactJson(this.#user, userKey), changes);
    this.#notes?.forEach((text, key) => this.#compare(key, text, changes));
    this.#services?.forEach((service) => service.addChangesTo(changes.changed));
    if (changes.removed.length === 0 && Object.keys(changes.changed).length === 0) return undefined;

    // Merely using a service is no reason to write, so its initial state waits for one.
    for (const { key, initialJson } of this.#services ?? []) {
      if (this.#stored[key] === undefined) changes.changed[key] = initialJson;
    }
    return changes;
  }

  markSaved(changes: Changes): void {
    this.#stored = withChanges(this.#stored, changes);
    this.#services?.forEach((service) => service.markSaved(changes.changed));
    this.#notes = undefined;
    this.#user = undefined;
  }

  /** Gives up what could not be saved, so that answering the failure does not fail again. */
  dropChanges(): void {
    this.#data = this.#user = this.#services = this.#notes = undefined;
  }

  /** Empties, in place, all that the request may still hold. Its own flash messages stay. */
  clear(): void {
    this.#stored = {};
    this.#user = undefined;
    for (const key of Object.keys(this.data)) delete this.data[key];
    this.#services?.forEach((service) => service.reset());
  }

  #compareData(data: Scope, changes: Changes): void {
    for (const [name, value] of Object.entries(data)) {
      if (value !== undefined) this.#compare(dataPrefix + name, toExactJson(value, name), changes);
    }
    for (const key of Object.keys(this.#stored)) {
      const isGone = key.startsWith(dataPrefix) && data[key.slice(dataPrefix.length)] === undefined;
      if (isGone) changes.removed.push(key);
    }
  }

  #compare(key: string, text: string | undefined, changes: Changes): void {
    if (text === this.#stored[key]) return;
    if (text === undefined) changes.removed.push(key);
    else changes.changed[key] = text;
  }
}

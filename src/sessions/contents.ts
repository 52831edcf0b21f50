import type { Scope, User } from '../http/context.js';
import type { Logger } from '../http/logger.js';
import { AttachedService } from './attached-service.js';
import { flashPrefix, returnUrlKey, userKey } from './format.js';
import { isPlainObject, toExactJson } from './json.js';
import { SessionData } from './session-data.js';
import { withChanges, type Changes, type StoredValues } from './store.js';
import { StoredReader } from './stored-reader.js';

const nothing: StoredValues = new Map();

/** What a session holds, as one request sees it. Each part is parsed on its first use. */
export class SessionContents {
  readonly #logger: Logger;
  #loaded: StoredReader;
  #data: SessionData | undefined;
  /** Saved since `#loaded` was made. Most requests end there, so it is merged only on demand. */
  #saved: Changes | undefined;
  #user: User | undefined;
  #services: AttachedService[] | undefined;
  /** Writes to Foyer's own keys; `undefined` removes one. */
  #notes: Map<string, string | undefined> | undefined;

  constructor(stored: StoredValues | undefined, logger: Logger) {
    this.#logger = logger;
    this.#loaded = new StoredReader(stored ?? nothing, logger);
  }

  /** As it was loaded, with what this request has saved since. */
  get stored(): StoredValues {
    return this.#reader.values;
  }

  get data(): Scope {
    return (this.#data ??= new SessionData(this.#reader)).values;
  }

  get user(): User | undefined {
    return (this.#user ??= this.#reader.read(userKey, isStoredUser));
  }

  get returnUrl(): string | undefined {
    return this.#noted(returnUrlKey, (url) => typeof url === 'string');
  }

  /** In place, since the request may hold the object already. */
  replaceData(replacement: Scope): void {
    const { data } = this;
    const copy = { ...replacement };
    for (const name of Object.keys(data)) delete data[name];
    Object.assign(data, copy);
  }

  note(key: string, value: string | undefined): void {
    this.#notes ??= new Map();
    this.#notes.set(key, value === undefined ? undefined : JSON.stringify(value));
  }

  takeFlash(): Record<string, string> {
    const messages: Record<string, string> = {};
    const keys = this.#notes ? [...this.stored.keys(), ...this.#notes.keys()] : this.stored.keys();
    for (const key of keys) {
      const message = key.startsWith(flashPrefix) ? this.#noted(key) : undefined;
      if (message === undefined) continue;
      messages[key.slice(flashPrefix.length)] = message;
      this.note(key, undefined);
    }
    return messages;
  }

  attach(name: string, instance: object, injected: ReadonlySet<unknown>): void {
    const service = new AttachedService(name, instance, injected);
    service.restore(this.#reader);
    (this.#services ??= []).push(service);
  }

  /** Nothing if all is as it was stored. Throws where a value is not JSON. */
  changes(): Changes | undefined {
    const changes: Changes = { changed: new Map(), removed: [] };
    const { changed, removed } = changes;
    const { damaged } = this.#reader;
    this.#data?.addChangesTo(changes);
    if (this.#user) this.#compare(userKey, toExactJson(this.#user, userKey), changes);
    this.#notes?.forEach((text, key) => this.#compare(key, text, changes));
    this.#services?.forEach((service) => service.addChangesTo(changed));
    if (removed.length === 0 && changed.size === 0 && !damaged) return undefined;

    // Merely using a service is no reason to write, so its initial state waits for one.
    for (const { key, initialJson } of this.#services ?? []) {
      if (!this.stored.has(key) || damaged?.has(key)) changed.set(key, initialJson);
    }
    for (const key of damaged ?? []) {
      if (!changed.has(key)) removed.push(key);
    }
    return changes;
  }

  /** Copies another's state as of now, with the changes that it has yet to save. */
  takeOver(other: SessionContents): void {
    this.#readFrom(other.stored);
    try {
      const { changed = [], removed = [] } = other.changes() ?? {};
      this.#notes = new Map([...changed, ...removed.map((key) => [key, undefined] as const)]);
    } catch (error) {
      this.#logger.error({ err: error }, 'The changes of a session were dropped');
    }
  }

  markSaved(changes: Changes): void {
    this.#mergeSaved();
    this.#saved = changes;
    this.#services?.forEach((service) => service.markSaved(changes.changed));
    this.#notes = undefined;
    this.#user = undefined;
  }

  /** Gives up what could not be saved, so that answering the failure does not fail again. */
  dropChanges(): void {
    this.#data = this.#user = this.#services = this.#notes = this.#reader.damaged = undefined;
  }

  /** Empties, in place, all that the request may still hold. Its own flash messages stay. */
  clear(): void {
    this.#readFrom(nothing);
    this.#user = undefined;
    this.replaceData({});
    this.#services?.forEach((service) => service.reset());
  }

  get #reader(): StoredReader {
    this.#mergeSaved();
    return this.#loaded;
  }

  #mergeSaved(): void {
    if (this.#saved) this.#readFrom(withChanges(this.#loaded.values, this.#saved));
  }

  #readFrom(stored: StoredValues): void {
    this.#loaded = new StoredReader(stored, this.#logger);
    this.#saved = undefined;
    this.#data?.compareWith(this.#loaded);
  }

  #noted(key: string, hasShape?: (value: unknown) => value is string): string | undefined {
    if (!this.#notes?.has(key)) return this.#reader.read(key, hasShape);
    const text = this.#notes.get(key);
    return text === undefined ? undefined : JSON.parse(text);
  }

  #compare(key: string, text: string | undefined, changes: Changes): void {
    if (text === this.stored.get(key)) return;
    if (text === undefined) changes.removed.push(key);
    else changes.changed.set(key, text);
  }
}

function isStoredUser(value: unknown): value is User {
  return isPlainObject(value) && value.id !== undefined;
}

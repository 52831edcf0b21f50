import type { Scope } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import type { Eventually } from '../http/eventually.js';
import type { Logger } from '../http/logger.js';
import { version, versionKey } from './format.js';
import { MemoryStore } from './memory-store.js';
import { OutageLog, type Access } from './outage-log.js';
import { SessionData } from './session-data.js';
import {
  storageOver,
  type Changes,
  type SessionStore,
  type Storage,
  type StoredValues,
} from './store.js';
import { StoredReader } from './stored-reader.js';

export interface SessionEvents {
  created(session: Scope): Eventually<void>;
  destroyed(session: Scope): Eventually<void>;
}

export function storeUnavailable(): Refusal {
  const refusal = new Refusal(503, 'The session store cannot be reached. Try again shortly.');
  refusal.headers = { 'Retry-After': '2' };
  return refusal;
}

/** What came of looking for the session that a request named. */
export type Found = { readonly id: string; readonly values: StoredValues } | 'unavailable';

/** An application's store and listeners. A store's failure is a 503, logged once an outage. */
export class Backend {
  readonly logger: Logger;
  readonly #storage: Storage;
  readonly #events: SessionEvents;
  readonly #outages: OutageLog;
  #isClosed = false;

  constructor(store: SessionStore | undefined, events: SessionEvents, logger: Logger) {
    const onEnded = (values: StoredValues): void =>
      void this.destroyed(new SessionData(new StoredReader(values, logger)).values);
    this.logger = logger;
    this.#storage = store ? storageOver(store) : new MemoryStore(onEnded);
    this.#events = events;
    this.#outages = new OutageLog(logger);
  }

  /** The first of these sessions that exists. Gives no promise for the memory store. */
  find(ids: readonly string[], ttlMs: number): Eventually<Found | undefined> {
    const storage = this.#storage;
    if (!(storage instanceof MemoryStore)) return this.#findInStore(ids, ttlMs);
    for (const id of ids) {
      const values = storage.loadNow(id, ttlMs);
      if (values) return { id, values };
    }
    return undefined;
  }

  create(id: string, values: StoredValues, ttlMs: number): Promise<void> {
    const versioned = new Map(values).set(versionKey, version);
    return this.#ask('write', () => this.#storage.create(id, versioned, ttlMs));
  }

  /** A session in a form that this release does not know is as good as none. */
  async load(
    id: string,
    ttlMs: number,
    how: 'load' | 'peek' = 'load',
  ): Promise<StoredValues | undefined> {
    const values = await this.#ask('read', () => this.#storage[how](id, ttlMs));
    return values?.get(versionKey) === version ? values : undefined;
  }

  update(id: string, changes: Changes): Promise<void> {
    const access = changes.changed.size > 0 ? 'write' : 'remove';
    return this.#ask(access, () => this.#storage.update(id, changes));
  }

  destroy(id: string): Promise<void> {
    return this.#ask('remove', () => this.#storage.destroy(id));
  }

  close(): Promise<void> {
    this.#isClosed = true;
    return this.#storage.close();
  }

  created(session: Scope): Eventually<void> {
    return this.#events.created(session);
  }

  /** Never rejects: the session is gone whatever a listener makes of it. */
  async destroyed(session: Scope): Promise<void> {
    try {
      await this.#events.destroyed(session);
    } catch (err) {
      this.logger.error({ err }, 'A sessionDestroyed listener failed.');
    }
  }

  async #findInStore(ids: readonly string[], ttlMs: number): Promise<Found | undefined> {
    try {
      for (const id of ids) {
        const values = await this.load(id, ttlMs);
        if (values) return { id, values };
      }
      return undefined;
    } catch {
      return 'unavailable';
    }
  }

  async #ask<T>(access: Access, operation: () => Promise<T>): Promise<T> {
    try {
      const result = await operation();
      this.#outages.succeeded(access);
      return result;
    } catch (error) {
      if (error instanceof Refusal) throw error;
      if (!this.#isClosed) this.#outages.failed(access, error);
      throw storeUnavailable();
    }
  }
}

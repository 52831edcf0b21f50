import type { Scope } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import type { Eventually } from '../http/eventually.js';
import type { Logger } from '../http/logger.js';
import { dataOf, version, versionKey } from './format.js';
import { MemoryStore } from './memory-store.js';
import type { Changes, SessionStore, StoredValues } from './store.js';

export interface SessionEvents {
  created(session: Scope): Eventually<void>;
  destroyed(session: Scope): Eventually<void>;
}

export function storeUnavailable(): Refusal {
  const refusal = new Refusal(503, 'The session store cannot be reached. Try again shortly.');
  refusal.headers = { 'Retry-After': '2' };
  return refusal;
}

/** An application's store and listeners. A store's failure is a 503, logged once an outage. */
export class Backend {
  readonly store: SessionStore;
  readonly #events: SessionEvents;
  readonly #logger: Logger;
  #failing = false;

  constructor(store: SessionStore | undefined, events: SessionEvents, logger: Logger) {
    this.store = store ?? new MemoryStore((values) => void this.destroyed(dataOf(values)));
    this.#events = events;
    this.#logger = logger;
  }

  create(id: string, values: StoredValues, ttlMs: number): Promise<void> {
    return this.#ask(() => this.store.create(id, { ...values, [versionKey]: version }, ttlMs));
  }

  /** A session in a form that this release does not know is as good as none. */
  async load(id: string, ttlMs: number): Promise<StoredValues | undefined> {
    const values = await this.#ask(() => this.store.load(id, ttlMs));
    return values?.[versionKey] === version ? { ...values } : undefined;
  }

  update(id: string, { changed, removed }: Changes): Promise<void> {
    return this.#ask(() => this.store.update(id, changed, removed));
  }

  destroy(id: string): Promise<void> {
    return this.#ask(() => this.store.destroy(id));
  }

  created(session: Scope): Eventually<void> {
    return this.#events.created(session);
  }

  /** Never rejects: the session is gone whatever a listener makes of it. */
  async destroyed(session: Scope): Promise<void> {
    try {
      await this.#events.destroyed(session);
    } catch (err) {
      this.#logger.error({ err }, 'A sessionDestroyed listener failed.');
    }
  }

  async #ask<T>(operation: () => Promise<T>): Promise<T> {
    try {
      const result = await operation();
      if (this.#failing) this.#logger.info({}, 'The session store answers again.');
      this.#failing = false;
      return result;
    } catch (err) {
      if (err instanceof Refusal) throw err;
      const message = 'The session store failed. Requests that use their session get 503.';
      if (!this.#failing) this.#logger.error({ err }, message);
      this.#failing = true;
      throw storeUnavailable();
    }
  }
}

/** Implement this to keep sessions in your own database. Each value is a JSON string. */
export interface SessionStore {
  /** Stores a new session, which expires after `ttlMs` milliseconds without use. */
  create(id: string, values: Record<string, string>, ttlMs: number): Promise<void>;
  /** Returns the session's values and restarts its idle time, or `undefined` if it is gone. */
  load(id: string, ttlMs: number): Promise<Record<string, string> | undefined>;
  /** Writes the changed values and deletes the removed ones. Ignores a session that is gone. */
  update(id: string, changed: Record<string, string>, removed: string[]): Promise<void>;
  /** Deletes the session. */
  destroy(id: string): Promise<void>;
  /** Called when the application closes. */
  close?(): Promise<void>;
}

/** The Redis that holds the sessions, for whatever else the processes must share. */
export interface RedisScripts {
  /**
   * Runs a Lua script on the master of `key`, which gets the store's prefix and is `KEYS[1]`.
   * Rejects within a second if Redis is silent, and from then on at once until it answers.
   */
  run(script: string, key: string, values: string[]): Promise<unknown>;
  /** Loads a session, and leaves its idle time alone. */
  peek(id: string): Promise<Record<string, string> | undefined>;
}

/** Has the stores that `redisSessions` made. */
export const redisBehind = new WeakMap<SessionStore, RedisScripts>();

export type StoredValues = ReadonlyMap<string, string>;

export interface Changes {
  readonly changed: Map<string, string>;
  readonly removed: string[];
}

/** A store as Foyer uses it. Large objects are slow to copy and to walk, so it has maps. */
export interface Storage {
  create(id: string, values: StoredValues, ttlMs: number): Promise<void>;
  load(id: string, ttlMs: number): Promise<StoredValues | undefined>;
  /** Leaves the idle time alone, except in an application's own store, which has only `load`. */
  peek(id: string, ttlMs: number): Promise<StoredValues | undefined>;
  update(id: string, changes: Changes): Promise<void>;
  destroy(id: string): Promise<void>;
  close(): Promise<void>;
}

export function storageOver(store: SessionStore): Storage {
  return {
    create: (id, values, ttlMs) => store.create(id, Object.fromEntries(values), ttlMs),
    load: async (id, ttlMs) => mapOf(await store.load(id, ttlMs)),
    peek: async (id, ttlMs) =>
      mapOf(await (redisBehind.get(store)?.peek(id) ?? store.load(id, ttlMs))),
    update: (id, { changed, removed }) => store.update(id, Object.fromEntries(changed), removed),
    destroy: (id) => store.destroy(id),
    close: async () => store.close?.(),
  };
}

function mapOf(record: Record<string, string> | undefined): StoredValues | undefined {
  if (!record) return undefined;
  const values = new Map<string, string>();
  for (const key of Object.keys(record)) values.set(key, record[key] as string);
  return values;
}

export function withChanges(values: StoredValues, { changed, removed }: Changes): StoredValues {
  const result = new Map<string, string>();
  values.forEach((text, key) => result.set(key, text));
  for (const [key, text] of changed) result.set(key, text);
  for (const key of removed) result.delete(key);
  return result;
}

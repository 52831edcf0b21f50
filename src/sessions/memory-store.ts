import { Refusal } from '../http/errors.js';
import { userKey } from './format.js';
import { withChanges, type Changes, type Storage, type StoredValues } from './store.js';

const mebibyte = 1024 * 1024;
const maxSessions = 50_000;
const maxBytes = 64 * mebibyte;
const maxBytesOfOne = 8 * mebibyte;

interface Entry {
  readonly id: string;
  readonly pool: Pool;
  /** Replaced on each write, so that a request can keep the ones that it loaded. */
  values: StoredValues;
  bytes: number;
  expires: number;
  /** When it last went to the back of its pool. */
  queued: number;
}

/** Sessions that share the bounds, the least recently used first. */
interface Pool {
  readonly entries: Map<string, Entry>;
  bytes: number;
}

/** Visitors and users are bounded apart, so that a flood of visitors logs nobody out. */
export class MemoryStore implements Storage {
  readonly #visitors: Pool = { entries: new Map(), bytes: 0 };
  readonly #users: Pool = { entries: new Map(), bytes: 0 };
  readonly #onEnded: (values: StoredValues) => void;
  #sweeper: NodeJS.Timeout | undefined;

  /** `onEnded` hears of each session that expires or is pushed out. */
  constructor(onEnded: (values: StoredValues) => void) {
    this.#onEnded = onEnded;
  }

  async create(id: string, values: StoredValues, ttlMs: number): Promise<void> {
    const pool = values.has(userKey) ? this.#users : this.#visitors;
    const bytes = withinBound(sizeOf(values));
    const now = performance.now();
    pool.entries.set(id, { id, pool, values, bytes, expires: now + ttlMs, queued: now });
    pool.bytes += bytes;
    this.#makeRoom(pool);
    this.#sweeper ??= setInterval(() => this.#sweep(), Math.min(ttlMs, 30_000)).unref();
  }

  async load(id: string, ttlMs: number): Promise<StoredValues | undefined> {
    return this.loadNow(id, ttlMs);
  }

  async peek(id: string): Promise<StoredValues | undefined> {
    return this.#find(id, performance.now())?.values;
  }

  loadNow(id: string, ttlMs: number): StoredValues | undefined {
    const now = performance.now();
    const entry = this.#find(id, now);
    if (!entry) return undefined;
    entry.expires = now + ttlMs;
    // Moving one key of a large Map again and again is slow, and a rough order will do.
    if (now - entry.queued > 1000) {
      entry.queued = now;
      entry.pool.entries.delete(id);
      entry.pool.entries.set(entry.id, entry);
    }
    return entry.values;
  }

  async update(id: string, changes: Changes): Promise<void> {
    const entry = this.#find(id, performance.now());
    if (!entry) return;
    const values = withChanges(entry.values, changes);
    const keys = new Set([...changes.changed.keys(), ...changes.removed]);
    const bytes = withinBound(entry.bytes - sizeOf(entry.values, keys) + sizeOf(values, keys));
    entry.pool.bytes += bytes - entry.bytes;
    Object.assign(entry, { values, bytes });
    this.#makeRoom(entry.pool);
  }

  async destroy(id: string): Promise<void> {
    const entry = this.#find(id, performance.now());
    if (entry) remove(entry);
  }

  async close(): Promise<void> {
    clearInterval(this.#sweeper);
  }

  #find(id: string, now: number): Entry | undefined {
    const entry = this.#users.entries.get(id) ?? this.#visitors.entries.get(id);
    if (!entry || entry.expires > now) return entry;
    this.#end(entry);
    return undefined;
  }

  /** Frees a hundredth at a time, since finding the oldest key of a Map is not free. */
  #makeRoom(pool: Pool): void {
    if (fullness(pool) <= 1) return;
    for (const entry of pool.entries.values()) {
      if (fullness(pool) <= 0.99) return;
      this.#end(entry);
    }
  }

  #sweep(): void {
    const now = performance.now();
    for (const pool of [this.#visitors, this.#users]) {
      for (const entry of pool.entries.values()) {
        if (entry.expires <= now) this.#end(entry);
      }
    }
  }

  #end(entry: Entry): void {
    remove(entry);
    this.#onEnded(entry.values);
  }
}

function remove({ id, pool, bytes }: Entry): void {
  pool.entries.delete(id);
  pool.bytes -= bytes;
}

function fullness({ entries, bytes }: Pool): number {
  return Math.max(entries.size / maxSessions, bytes / maxBytes);
}

function sizeOf(values: StoredValues, keys: Iterable<string> = values.keys()): number {
  let bytes = 0;
  for (const key of keys) {
    const text = values.get(key);
    if (text !== undefined) bytes += Buffer.byteLength(key) + Buffer.byteLength(text);
  }
  return bytes;
}

/** Refuses a session that would by itself push out many others. */
function withinBound(bytes: number): number {
  if (bytes <= maxBytesOfOne) return bytes;
  throw new Refusal(413, `The session would hold more than ${maxBytesOfOne / mebibyte} MiB.`);
}

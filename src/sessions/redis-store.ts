import type { RedisConnection } from './redis-connection.js';
import type { SessionStore } from './store.js';

// Each operation is a script, so that it is atomic and takes one round trip.
const createScript = `
  for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  redis.call('PEXPIRE', KEYS[1], ARGV[1])`;

const loadScript = `
  redis.call('PEXPIRE', KEYS[1], ARGV[1])
  return redis.call('HGETALL', KEYS[1])`;

const updateScript = `
  if redis.call('EXISTS', KEYS[1]) == 0 then return end
  local last = 1 + ARGV[1]
  for i = 2, last, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  for i = last + 1, #ARGV do redis.call('HDEL', KEYS[1], ARGV[i]) end`;

/** Keeps each session in a hash that expires. */
export class RedisStore implements SessionStore {
  readonly #connection: RedisConnection;

  constructor(connection: RedisConnection) {
    this.#connection = connection;
  }

  async create(id: string, values: Record<string, string>, ttlMs: number): Promise<void> {
    await this.#run(createScript, id, [String(ttlMs), ...Object.entries(values).flat()]);
  }

  async load(id: string, ttlMs: number): Promise<Record<string, string> | undefined> {
    const reply = (await this.#run(loadScript, id, [String(ttlMs)])) as string[];
    const pairs: string[][] = [];
    for (let index = 0; index < reply.length; index += 2) pairs.push(reply.slice(index, index + 2));
    return pairs.length === 0 ? undefined : Object.fromEntries(pairs);
  }

  async update(id: string, changed: Record<string, string>, removed: string[]): Promise<void> {
    const pairs = Object.entries(changed).flat();
    await this.#run(updateScript, id, [String(pairs.length), ...pairs, ...removed]);
  }

  async destroy(id: string): Promise<void> {
    await this.#connection.send(['DEL', keyOf(id)]);
  }

  async close(): Promise<void> {
    this.#connection.close();
  }

  #run(script: string, id: string, values: string[]): Promise<unknown> {
    return this.#connection.send(['EVAL', script, '1', keyOf(id), ...values]);
  }
}

function keyOf(id: string): string {
  return `foyer:session:${id}`;
}

import { messageOf } from '../../model/problems.js';
import type { RedisScripts, SessionStore } from '../store.js';
import type { RedisConnection } from './connection.js';

const neededCommands = '+eval +exists +hgetall +hset +hdel +pexpire +del';
const commandsOfRateLimits = '+get +set +pttl +incrby';

// Each operation is a script, so that it is atomic and takes one round trip.
const createScript = `
  for i = 2, #ARGV, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  redis.call('PEXPIRE', KEYS[1], ARGV[1])`;

// A key that holds no hash is no session.
const peekScript = `
  local hash = redis.pcall('HGETALL', KEYS[1])
  if hash.err and hash.err:find('WRONGTYPE') then return {} end
  return hash`;

const loadScript = `redis.call('PEXPIRE', KEYS[1], ARGV[1])${peekScript}`;

const updateScript = `
  if redis.call('EXISTS', KEYS[1]) == 0 then return end
  local last = 1 + ARGV[1]
  for i = 2, last, 2 do redis.call('HSET', KEYS[1], ARGV[i], ARGV[i + 1]) end
  for i = last + 1, #ARGV do redis.call('HDEL', KEYS[1], ARGV[i]) end`;

const destroyScript = `redis.call('DEL', KEYS[1])`;

/** Keeps each session in a hash that expires. */
export class RedisStore implements SessionStore, RedisScripts {
  readonly #connection: RedisConnection;
  readonly #prefix: string;

  constructor(connection: RedisConnection, prefix: string) {
    this.#connection = connection;
    this.#prefix = prefix;
  }

  async create(id: string, values: Record<string, string>, ttlMs: number): Promise<void> {
    await this.run(createScript, keyOf(id), [String(ttlMs), ...Object.entries(values).flat()]);
  }

  load(id: string, ttlMs: number): Promise<Record<string, string> | undefined> {
    return this.#read(loadScript, id, [String(ttlMs)]);
  }

  peek(id: string): Promise<Record<string, string> | undefined> {
    return this.#read(peekScript, id, []);
  }

  async #read(
    script: string,
    id: string,
    given: string[],
  ): Promise<Record<string, string> | undefined> {
    const reply = (await this.run(script, keyOf(id), given)) as string[];
    if (reply.length === 0) return undefined;
    const values: Record<string, string> = {};
    for (let index = 0; index < reply.length; index += 2) {
      values[reply[index] as string] = reply[index + 1] as string;
    }
    return values;
  }

  async update(id: string, changed: Record<string, string>, removed: string[]): Promise<void> {
    const pairs = Object.entries(changed).flat();
    await this.run(updateScript, keyOf(id), [String(pairs.length), ...pairs, ...removed]);
  }

  async destroy(id: string): Promise<void> {
    await this.run(destroyScript, keyOf(id), []);
  }

  async close(): Promise<void> {
    this.#connection.close();
  }

  run(script: string, key: string, values: string[]): Promise<unknown> {
    return this.#connection.run(script, this.#prefix + key, values).catch(this.#explain);
  }

  readonly #explain = (error: unknown): never => {
    if (!/NOPERM|ACL failure|user executing the script/.test(messageOf(error))) throw error;
    const needs = `~${this.#prefix}* ${neededCommands}`;
    const message = `The Redis user lacks a permission. Sessions need "${needs}", rate limits also need "${commandsOfRateLimits}", and a database other than 0 needs +select. Redis said`;
    throw new Error(message, { cause: error });
  };
}

function keyOf(id: string): string {
  return `session:${id}`;
}

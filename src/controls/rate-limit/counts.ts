import type { Eventually } from '../../http/eventually.js';
import type { Runtime } from '../../kernel/compiled-model.js';
import type { RedisScripts } from '../../sessions/store.js';
import type { Rate, Tally } from './limit.js';
import { MemoryCounts } from './memory-counts.js';

/** With the version of the stored form: a number that expires when its window ends. */
const keyPrefix = 'rate:1:';

const addScript = `
local count = (tonumber(redis.call('get', KEYS[1])) or 0) + 1
if redis.call('pttl', KEYS[1]) < 0 then
  count = 1
  redis.call('set', KEYS[1], 1, 'px', ARGV[2])
elseif count <= tonumber(ARGV[1]) then
  redis.call('incrby', KEYS[1], 1)
end
return { count, redis.call('pttl', KEYS[1]) }`;

const giveBackScript = `
if (tonumber(redis.call('get', KEYS[1])) or 0) > 0 then redis.call('incrby', KEYS[1], -1) end`;

/** The counts of all limits: in the Redis of the sessions, and without it in this process. */
export class Counts {
  readonly #runtime: Runtime;
  readonly #redis: RedisScripts | undefined;
  readonly #byWindow = new Map<number, MemoryCounts>();
  #isRedisFailing = false;
  /** Kept here, since it too outlives a reload. */
  hasWarnedOfProxy = false;

  constructor(runtime: Runtime) {
    this.#runtime = runtime;
    this.#redis = runtime.sessions.redis;
  }

  add(key: string, rate: Rate): Eventually<Tally> {
    if (this.#redis) return this.#addInRedis(this.#redis, key, rate);
    return this.#memoryFor(rate).add(key, rate.to);
  }

  async giveBack(key: string, rate: Rate): Promise<void> {
    this.#memoryFor(rate).giveBack(key);
    await this.#redis?.run(giveBackScript, keyPrefix + key, []).catch((error) => this.#fail(error));
  }

  close(): void {
    this.#byWindow.clear();
  }

  async #addInRedis(redis: RedisScripts, key: string, rate: Rate): Promise<Tally> {
    const memory = this.#memoryFor(rate);
    try {
      const values = [String(rate.to), String(rate.perMs)];
      const [count, leftMs] = (await redis.run(addScript, keyPrefix + key, values)) as [
        number,
        number,
      ];
      memory.adopt(key, { count: Math.min(count, rate.to), leftMs });
      if (this.#isRedisFailing) this.#runtime.logger.info({}, 'Rate limits count in Redis again');
      this.#isRedisFailing = false;
      return { count, leftMs };
    } catch (error) {
      this.#fail(error);
      return memory.add(key, rate.to);
    }
  }

  #fail(error: unknown): void {
    if (this.#isRedisFailing) return;
    this.#isRedisFailing = true;
    const message = 'Redis fails, so each process counts for its rate limits alone';
    this.#runtime.logger.warn({ err: error }, message);
  }

  #memoryFor({ perMs }: Rate): MemoryCounts {
    let counts = this.#byWindow.get(perMs);
    if (!counts) {
      counts = new MemoryCounts(perMs);
      this.#byWindow.set(perMs, counts);
    }
    return counts;
  }
}

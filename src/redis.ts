import { loadRedis } from './sessions/redis/package.cjs';
import { startupError } from './server/startup-error.js';
import {
  copiesOf,
  isClient,
  type Client,
  type ClientSource,
  type RedisClient,
} from './sessions/redis/client.js';
import { RedisConnection } from './sessions/redis/connection.js';
import { RedisStore } from './sessions/redis/store.js';
import { clientOptionsFor, mistakeIn } from './sessions/redis/url.js';
import { redisBehind, type SessionStore } from './sessions/store.js';

interface RedisOptions {
  /** What every key starts with: `foyer:` by default. */
  readonly prefix?: string;
}

/**
 * Keeps sessions in Redis. Give a URL, `redis[s]://[[user]:password@]host[:port][/database]` or
 * `unix:///path`, or a client, cluster or sentinel of the package `redis`.
 */
export function redisSessions(
  urlOrClient: string | RedisClient,
  options: RedisOptions = {},
): SessionStore {
  const prefix = prefixOf(options);
  const store = new RedisStore(new RedisConnection(sourceOf(urlOrClient)), prefix);
  redisBehind.set(store, store);
  return store;
}

function prefixOf(options: RedisOptions): string {
  const example = 'Write redisSessions(url, { prefix: "shop:" }).';
  if (typeof options !== 'object' || options === null) {
    refuse(`The options are not an object. ${example}`);
  }
  const { prefix = 'foyer:', ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined) refuse(`It has no option "${unknown}". It takes only prefix.`);
  if (typeof prefix !== 'string') refuse(`The prefix is not a string. ${example}`);
  return prefix;
}

function sourceOf(urlOrClient: string | RedisClient): ClientSource {
  if (isClient(urlOrClient)) return copiesOf(urlOrClient);
  if (typeof urlOrClient === 'object') {
    refuse(
      'Give a URL, such as "redis://localhost:6379/0", or what createClient(), createCluster() ' +
        'or createSentinel() of the package "redis" gives. If that is a promise, await it.',
    );
  }

  const url = String(urlOrClient)
    .trim()
    .replace(/^(redis\+unix:\/\/|unix:(?=\/[^/])|(?=\/[^/]))/, 'unix://');
  const mistake = mistakeIn(url);
  if (mistake) refuse(mistake);
  const { createClient } =
    loadRedis() ?? refuse('The package "redis" is not installed. Run: npm install redis');
  return { create: () => createClient(clientOptionsFor(url)) as Client };
}

function refuse(message: string): never {
  throw startupError('bad-option', 'redisSessions()', message);
}

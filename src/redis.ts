import { createRequire } from 'node:module';
import { startupError } from './server/startup-error.js';
import { RedisConnection, type RedisClient } from './sessions/redis-connection.js';
import { RedisStore } from './sessions/redis-store.js';
import type { SessionStore } from './sessions/store.js';

const place = 'redisSessions()';

/** Keeps sessions in the Redis at `redis[s]://[[user]:password@]host[:port][/database]`. */
export function redisSessions(url: string): SessionStore {
  // The URL may hold a password, so the message does not repeat it.
  if (!/^rediss?:\/\/[^/]+(\/\d*)?$/.test(url) || !URL.canParse(url)) {
    const message = 'The URL is missing or malformed. Write it as "redis://localhost:6379/0".';
    throw startupError('bad-option', place, message);
  }
  const redis = loadRedis();
  const createClient = (): RedisClient =>
    redis
      .createClient({ url, socket: { reconnectStrategy: false }, maintNotifications: 'disabled' })
      // The same error rejects whichever commands it affects.
      .on('error', () => {});
  return new RedisStore(new RedisConnection(createClient));
}

function loadRedis(): typeof import('redis') {
  try {
    return createRequire(import.meta.url)('redis');
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'MODULE_NOT_FOUND') throw error;
    const message = 'The package "redis" is not installed. Run: npm install redis';
    throw startupError('bad-option', place, message);
  }
}

import type { RequestContext, RequestSession } from '../http/exchange.js';
import type { Logger } from '../http/logger.js';
import type { Problems } from '../model/problems.js';
import type { Settings } from '../model/settings.js';
import { Backend, type Found, type SessionEvents } from './backend.js';
import { readSessionCookies } from './cookie.js';
import { isSessionId, newSessionId } from './format.js';
import { policyOf, type SessionOptions, type SessionPolicy } from './options.js';
import { Session } from './session.js';
import { redisBehind, type RedisScripts } from './store.js';

export type { SessionOptions, SessionPolicy };

/** The sessions of one application. They outlive a reload; their policy does not. */
export class Sessions {
  /** Where the store is one of `redisSessions`. */
  readonly redis: RedisScripts | undefined;
  readonly #options: SessionOptions;
  readonly #backend: Backend;

  constructor(options: SessionOptions | undefined, events: SessionEvents, logger: Logger) {
    this.#options = options ?? {};
    this.#backend = new Backend(options?.store, events, logger);
    this.redis = options?.store && redisBehind.get(options.store);
    // Connects ahead of the first request, and logs a wrong password or a missing permission now.
    if (this.redis) void this.isStoreUp();
  }

  /** Asks the store for a session that does not exist. Never rejects. */
  isStoreUp(): Promise<boolean> {
    return this.#backend.load(newSessionId(), 1000).then(
      () => true,
      () => false,
    );
  }

  policyFor(settings: Settings, problems: Problems): SessionPolicy {
    return policyOf(this.#options, settings, problems);
  }

  /** Sets `exchange.session` if an id came. Gives a promise only if there is a store to wait for. */
  load(ctx: RequestContext, policy: SessionPolicy): Promise<void> | undefined {
    const ids = presentedIds(ctx, policy);
    if (!ids) return undefined;
    const backend = this.#backend;
    const open = (found: Found | undefined): undefined => {
      ctx.exchange.session = new Session(ctx, policy, backend, found);
    };
    const found = backend.find(ids, policy.ttlMs);
    return found instanceof Promise ? found.then(open) : open(found);
  }

  open(ctx: RequestContext, policy: SessionPolicy): RequestSession {
    return new Session(ctx, policy, this.#backend);
  }

  /** The session as it is in the store now. Only with `renews` does its idle time start afresh. */
  async reopen(
    ctx: RequestContext,
    policy: SessionPolicy,
    id: string,
    renews: boolean,
  ): Promise<RequestSession | undefined> {
    const backend = this.#backend;
    const values = await backend.load(id, policy.ttlMs, renews ? 'load' : 'peek');
    return values && new Session(ctx, policy, backend, { id, values });
  }

  async close(): Promise<void> {
    await this.#backend.close();
  }
}

function presentedIds(ctx: RequestContext, policy: SessionPolicy): string[] | undefined {
  const { cookieTracking, urlRewriting, cookie } = policy;
  const fromCookie = cookieTracking && readSessionCookies(ctx.req.headers.cookie, cookie.name);
  if (fromCookie) return fromCookie;
  const fromUrl = ctx.exchange.urlSessionId;
  return urlRewriting && isSessionId(fromUrl) ? [fromUrl] : undefined;
}

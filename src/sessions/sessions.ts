import type { RequestContext, RequestSession } from '../http/exchange.js';
import type { Logger } from '../http/logger.js';
import type { Problems } from '../model/problems.js';
import type { Settings } from '../model/settings.js';
import { Backend, type SessionEvents } from './backend.js';
import { readSessionCookie } from './cookie.js';
import { isSessionId } from './format.js';
import { MemoryStore } from './memory-store.js';
import { policyOf, type SessionOptions, type SessionPolicy } from './policy.js';
import { Session, type Found } from './session.js';

export type { SessionOptions, SessionPolicy };

/** The sessions of one application. They outlive a reload; their policy does not. */
export class Sessions {
  readonly inMemory: boolean;
  readonly #options: SessionOptions;
  readonly #backend: Backend;

  constructor(options: SessionOptions | undefined, events: SessionEvents, logger: Logger) {
    this.#options = options ?? {};
    this.#backend = new Backend(options?.store, events, logger);
    this.inMemory = this.#backend.store instanceof MemoryStore;
  }

  policyFor(settings: Settings, problems: Problems): SessionPolicy {
    return policyOf(this.#options, settings, problems);
  }

  /** Sets `exchange.session` if an id came. Gives a promise only if there is a store to wait for. */
  load(ctx: RequestContext, policy: SessionPolicy): Promise<void> | undefined {
    const id = presentedId(ctx, policy);
    if (id === undefined) return undefined;
    const backend = this.#backend;
    const open = (found: Found | undefined): undefined => {
      ctx.exchange.session = new Session(ctx, policy, backend, found);
    };
    if (backend.store instanceof MemoryStore) {
      const values = backend.store.loadNow(id, policy.ttlMs);
      return open(values && { id, values });
    }
    return backend.load(id, policy.ttlMs).then(
      (values) => open(values && { id, values }),
      () => open('unavailable'),
    );
  }

  open(ctx: RequestContext, policy: SessionPolicy): RequestSession {
    return new Session(ctx, policy, this.#backend);
  }

  async close(): Promise<void> {
    await this.#backend.store.close?.();
  }
}

function presentedId(ctx: RequestContext, policy: SessionPolicy): string | undefined {
  const { cookieTracking, urlRewriting, cookie } = policy;
  const fromCookie = cookieTracking && readSessionCookie(ctx.req.headers.cookie, cookie.name);
  if (fromCookie) return fromCookie;
  const fromUrl = ctx.exchange.urlSessionId;
  return urlRewriting && isSessionId(fromUrl) ? fromUrl : undefined;
}

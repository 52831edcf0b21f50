import type { Scope, User } from '../http/context.js';
import type { Eventually } from '../http/eventually.js';
import type { RequestContext, RequestSession } from '../http/exchange.js';
import { storeUnavailable, type Backend } from './backend.js';
import { SessionContents } from './contents.js';
import { keepFromSharedCaches, readSessionCookie, writeSessionCookie } from './cookie.js';
import { flashPrefix, newSessionId, returnUrlKey, userKey } from './format.js';
import { toExactJson } from './json.js';
import type { SessionPolicy } from './policy.js';
import { withChanges, type Changes, type StoredValues } from './store.js';

/** What came of looking for the session that a request named. */
export type Found = { readonly id: string; readonly values: StoredValues } | 'unavailable';

/** A session's life within one request: its id, when it is stored, and its cookie. */
export class Session implements RequestSession {
  readonly unavailable: boolean;
  readonly #ctx: RequestContext;
  readonly #policy: SessionPolicy;
  readonly #backend: Backend;
  readonly #contents: SessionContents;
  /** Set while the session is in the store. */
  #id: string | undefined;
  /** Already written into URLs, for a session that is yet to be stored. */
  #promisedId: string | undefined;
  #idChanged = false;

  constructor(ctx: RequestContext, policy: SessionPolicy, backend: Backend, found?: Found) {
    this.#ctx = ctx;
    this.#policy = policy;
    this.#backend = backend;
    this.unavailable = found === 'unavailable';
    const loaded = found === 'unavailable' ? undefined : found;
    this.#id = loaded?.id;
    this.#contents = new SessionContents(loaded?.values ?? {});
  }

  get data(): Scope {
    return this.#use().data;
  }

  get user(): User | undefined {
    return this.#use().user;
  }

  async login(user: User): Promise<string | undefined> {
    const userJson = toUserJson(user);
    if (this.user && String(this.user.id) !== String(user.id)) await this.logout();
    const contents = this.#contents;
    const oldId = this.#id;
    // Parallel requests may have written since this one loaded the session, or logged it out.
    const latest = oldId ? await this.#backend.load(oldId, this.#policy.ttlMs) : undefined;
    if (this.user && !latest) contents.clear();
    if (!oldId) await this.#backend.created(contents.data);

    const returnUrl = contents.noted(returnUrlKey);
    const pending = contents.changes();
    await this.#storeUnder(newSessionId(), latest ?? contents.stored, {
      changed: { ...pending?.changed, [userKey]: userJson },
      removed: [...(pending?.removed ?? []), returnUrlKey],
    });
    return returnUrl;
  }

  async logout(): Promise<void> {
    const { data } = this;
    if (this.#id) {
      await this.#backend.destroy(this.#id);
      this.#id = undefined;
      this.#idChanged = true;
      await this.#backend.destroyed({ ...data });
    }
    this.#contents.clear();
  }

  rememberUrl(url: string): void {
    // One leading slash keeps it on this site, and an id in it would be dead after the login.
    const local = url.replace(/^[/\\\s]*/, '/').replace(/;jsessionid=[^/;?#]*/i, '');
    this.#use().note(returnUrlKey, local);
  }

  flash(key: string, message: string): void {
    this.#use().note(flashPrefix + key, message);
  }

  takeFlash(): Record<string, string> {
    return this.#contents.takeFlash();
  }

  attach(name: string, instance: object, injected: ReadonlySet<unknown>): void {
    this.#use().attach(name, instance, injected);
  }

  encodeUrl(url: string): string {
    const { urlRewriting, cookieTracking, cookie } = this.#policy;
    if (!urlRewriting || !/^\/(?![/\\])/.test(url)) return url;
    if (cookieTracking && readSessionCookie(this.#ctx.req.headers.cookie, cookie.name)) return url;
    if (!this.#id && this.#contents.changes()) this.#promisedId ??= newSessionId();
    const id = this.#id ?? this.#promisedId;
    return id ? url.replace(/(?=[?#])|$/, `;jsessionid=${id}`) : url;
  }

  save(): Eventually<void> {
    const changes = this.#changes();
    if (!changes) return this.#tellClient();
    return this.#write(changes).then(
      () => this.#tellClient(),
      (error: unknown) => this.#giveUp(error),
    );
  }

  #use(): SessionContents {
    if (this.unavailable) throw storeUnavailable();
    return this.#contents;
  }

  #changes(): Changes | undefined {
    try {
      return this.#contents.changes();
    } catch (error) {
      this.#giveUp(error);
    }
  }

  #giveUp(error: unknown): never {
    this.#contents.dropChanges();
    throw error;
  }

  async #write(changes: Changes): Promise<void> {
    if (this.#id) {
      await this.#backend.update(this.#id, changes);
      return this.#contents.markSaved(changes);
    }
    if (this.#ctx.headerSent) {
      throw new Error('A session cannot begin after the headers were sent. Write to it earlier.');
    }
    await this.#backend.created(this.#contents.data);
    const withListeners = this.#contents.changes() ?? changes;
    await this.#storeUnder(this.#promisedId ?? newSessionId(), {}, withListeners);
  }

  /** Takes on the id and the changes only once the store has them and the old id is dead. */
  async #storeUnder(id: string, values: StoredValues, changes: Changes): Promise<void> {
    await this.#backend.create(id, withChanges(values, changes), this.#policy.ttlMs);
    if (this.#id) await this.#backend.destroy(this.#id);
    this.#contents.markSaved(changes);
    this.#id = id;
    this.#idChanged = true;
  }

  #tellClient(): void {
    if (!this.#idChanged || this.#ctx.headerSent) return;
    if (this.#policy.cookieTracking) writeSessionCookie(this.#ctx, this.#policy.cookie, this.#id);
    keepFromSharedCaches(this.#ctx);
  }
}

function toUserJson(user: User | undefined): string {
  const hasId = typeof user?.id === 'string' || typeof user?.id === 'number';
  if (hasId && Array.isArray(user.roles)) return toExactJson(user, userKey);
  throw new TypeError('login() needs a user with an id and an array of roles: { id, roles }.');
}

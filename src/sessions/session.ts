import type { Scope, User } from '../http/context.js';
import type { Eventually } from '../http/eventually.js';
import type { RequestContext, RequestSession } from '../http/exchange.js';
import { storeUnavailable, type Backend, type Found } from './backend.js';
import { SessionContents } from './contents.js';
import { keepFromSharedCaches, readSessionCookies, writeSessionCookie } from './cookie.js';
import { flashPrefix, newSessionId, returnUrlKey, userKey } from './format.js';
import { isPlainObject, toExactJson } from './json.js';
import type { SessionPolicy } from './options.js';
import { withChanges, type Changes, type StoredValues } from './store.js';

interface Ended {
  readonly id: string;
  readonly data: Scope;
}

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
  #replacedUser: User | undefined;
  /** Ended by `ctx.session = null`, which cannot wait, and yet to be taken from the store. */
  #ended: Ended | undefined;

  constructor(ctx: RequestContext, policy: SessionPolicy, backend: Backend, found?: Found) {
    this.#ctx = ctx;
    this.#policy = policy;
    this.#backend = backend;
    this.unavailable = found === 'unavailable';
    const loaded = found === 'unavailable' ? undefined : found;
    this.#id = loaded?.id;
    this.#contents = new SessionContents(loaded?.values, backend.logger);
  }

  get id(): string | undefined {
    return this.#id;
  }

  get data(): Scope {
    return this.#use().data;
  }

  assign(data: unknown): void {
    if (isPlainObject(data)) return this.#use().replaceData(data);
    if (data !== null && data !== undefined) {
      throw new TypeError(
        'ctx.session takes a plain object, which replaces its data, or null, which ends it.',
      );
    }
    const contents = this.#use();
    if (this.#id) this.#ended = { id: this.#id, data: { ...contents.data } };
    this.#id = undefined;
    contents.clear();
  }

  get user(): User | undefined {
    const stored = this.#use().user;
    return stored && (this.#replacedUser ?? stored);
  }

  replaceUser(user: User): void {
    this.#replacedUser = user;
  }

  handOver(ctx: RequestContext): Session {
    if (this.unavailable) return this;
    const successor = new Session(ctx, this.#policy, this.#backend);
    successor.#contents.takeOver(this.#contents);
    successor.#id = this.#id;
    successor.#idChanged = this.#idChanged;
    successor.#ended = this.#ended;
    successor.#replacedUser = this.#replacedUser;
    this.#id = this.#ended = undefined;
    return successor;
  }

  async login(user: User): Promise<string | undefined> {
    const userJson = toUserJson(user);
    if (this.#ended) await this.#destroyEnded(this.#ended);
    if (this.user && String(this.user.id) !== String(user.id)) await this.logout();
    const contents = this.#contents;
    const oldId = this.#id;
    // Parallel requests may have written since this one loaded the session, or logged it out.
    const latest = oldId ? await this.#backend.load(oldId, this.#policy.ttlMs) : undefined;
    if (this.user && !latest) contents.clear();
    if (!oldId) await this.#backend.created(contents.data);

    const { returnUrl } = contents;
    const pending = contents.changes();
    await this.#storeUnder(newSessionId(), latest ?? contents.stored, {
      changed: new Map(pending?.changed).set(userKey, userJson),
      removed: [...(pending?.removed ?? []).filter((key) => key !== userKey), returnUrlKey],
    });
    this.#replacedUser = undefined;
    return returnUrl;
  }

  async logout(): Promise<void> {
    const { data } = this;
    if (this.#ended) await this.#destroyEnded(this.#ended);
    if (this.#id) await this.#destroy(this.#id, { ...data });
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
    if (cookieTracking && readSessionCookies(this.#ctx.req.headers.cookie, cookie.name)) return url;
    if (!this.#id && this.#contents.changes()) this.#promisedId ??= newSessionId();
    const id = this.#id ?? this.#promisedId;
    return id ? url.replace(/(?=[?#])|$/, `;jsessionid=${id}`) : url;
  }

  save(): Eventually<void> {
    if (this.#ended) {
      return this.#destroyEnded(this.#ended).then(
        () => this.save(),
        (error: unknown) => this.#giveUp(error),
      );
    }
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

  #destroyEnded({ id, data }: Ended): Promise<void> {
    this.#ended = undefined;
    return this.#destroy(id, data);
  }

  async #destroy(id: string, lastData: Scope): Promise<void> {
    await this.#backend.destroy(id);
    this.#id = undefined;
    this.#idChanged = true;
    await this.#backend.destroyed(lastData);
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
    await this.#storeUnder(this.#promisedId ?? newSessionId(), new Map(), withListeners);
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

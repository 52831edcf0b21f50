import type { Class } from '../model/classes.js';
import type { Dispatcher } from '../model/model.js';
import type { UploadSettings } from '../model/routes.js';
import type { Context, RouteInfo, Scope, Upload, User } from './context.js';
import type { FieldErrors, ValidationFailure } from './errors.js';
import type { Eventually } from './eventually.js';
import type { Limits } from './limits.js';
import type { RequestLogger } from './request-logger.js';

/** Query or form fields by their literal names, on an object without a prototype. */
export type Fields = Record<string, string | string[] | undefined>;

export interface ParsedQuery {
  readonly text: string;
  readonly fields: Fields;
  /** The fields with `a[b]` and `a.b` nested, once that has been asked for. */
  tree: Record<string, unknown> | undefined;
}

export interface RequestBody {
  /** A multipart body is a `form`. */
  readonly kind: 'none' | 'json' | 'form' | 'text' | 'bytes';
  /** Parsed JSON, a form's fields with `a[b]` nested, a string or a `Buffer`. */
  readonly value: unknown;
  /** Empty but for a form. */
  readonly fields: Fields;
  readonly uploads: Readonly<Record<string, readonly Upload[] | undefined>>;
}

export interface BodySettings {
  readonly limits: Limits;
  /** Of a body that names no charset; UTF-8 by default. */
  readonly encoding?: string;
  readonly uploads?: UploadSettings;
}

/** One request's view of its session. Nothing is stored until something is written. */
export interface RequestSession {
  /** The store could not be reached: reading `data` or `user` throws a 503. */
  readonly unavailable: boolean;
  /** While the session is in the store. */
  readonly id: string | undefined;
  readonly data: Scope;
  readonly user: User | undefined;
  /** What `ctx.session = data` does: an object replaces the data, and `null` ends the session. */
  assign(data: unknown): void;
  /** Renews the id, and resolves to the URL given to `rememberUrl`, if any. */
  login(user: User): Promise<string | undefined>;
  logout(): Promise<void>;
  /** For the rest of this request. The store keeps the user as it was at login. */
  replaceUser(user: User): void;
  /** Gives the session as it is now, for `ctx`. Nothing that happens to this one is stored. */
  handOver(ctx: RequestContext): RequestSession;
  rememberUrl(url: string): void;
  flash(key: string, message: string): void;
  /** The messages that wait to be shown, which are then gone. */
  takeFlash(): Record<string, string>;
  /** Fills an instance's own data fields from the session, and stores them again on `save`. */
  attach(name: string, instance: object, injected: ReadonlySet<unknown>): void;
  /** Adds `;jsessionid=` to a local URL, for a client that has a session and sent no cookie. */
  encodeUrl(url: string): string;
  /** Stores what changed and sets the cookie. Runs before the response is written. */
  save(): Eventually<void>;
}

export const noRoute: RouteInfo = Object.freeze({ id: '', parameters: Object.freeze({}) });

/** What Foyer knows of a request while it runs, and users do not see. */
export class Exchange {
  /** The canonical path below the context path. A forward changes it. */
  path = '/';
  dispatcher: Dispatcher = 'REQUEST';
  forwards = 0;
  /** A forward fell back on what answers GET. */
  isFoundAsGet = false;
  route: RouteInfo = noRoute;
  servletPath = '';
  pathInfo: string | null = null;
  /** The path's `;jsessionid=`. */
  urlSessionId: string | undefined;
  /** The latest that was read. A forward or middleware may change the URL. */
  query: ParsedQuery | undefined;
  /** Set once the body has been read. */
  body: RequestBody | undefined;
  bodyRead: Eventually<RequestBody> | undefined;
  /** How the form that was validated last answers errors, also those of an `InvalidForm`. */
  failureFor: ((ctx: RequestContext, errors: FieldErrors) => ValidationFailure) | undefined;
  session: RequestSession | undefined;
  /** From middleware, `identify` or BASIC credentials; wins over the session's. `null` is nobody. */
  identified: User | null | undefined;
  /** Request- and session-scoped instances, by class or by the name that a file gives them. */
  instances: Map<Class | string, Eventually<object>> | undefined;
  /** `ctx.id` and `ctx.log`, once they have been asked for. */
  id: string | undefined;
  log: RequestLogger | undefined;
  /** What is to be done once `ctx.login()` has succeeded. */
  afterLogin: (() => Promise<void>)[] | undefined;
  /** Waits for each login and logout that nothing else has waited for. */
  beforeSaving: (() => Promise<void>) | undefined;
  /** Takes the place of sending a 101, and resolves when the other protocol is done. */
  switchProtocols: (() => Promise<void>) | undefined;
  aborter: AbortController | undefined;
  /** Settles when a handler that was given up has ended. */
  lateHandler: Promise<unknown> | undefined;
  /** Why it was given up, on the copy of the exchange that such a handler is left with. */
  abandonment: Error | undefined;
  /** Every handler and filter is done. That may be long after the client has left. */
  isOver = false;
  onOver: (() => void) | undefined;
  /** The last view that was rendered, for the test client. */
  rendered: { readonly view: string; readonly model: object } | undefined;

  #kept: Map<unknown, unknown> | undefined;

  constructor(public bodySettings: BodySettings) {}

  /** This request's one instance of a class, in which a feature notes what it has done. */
  keep<T>(type: new () => T): T {
    this.#kept ??= new Map();
    if (!this.#kept.has(type)) this.#kept.set(type, new type());
    return this.#kept.get(type) as T;
  }
}

/** The context as Foyer's own code sees it. */
export type RequestContext = Context & {
  readonly exchange: Exchange;
  /** The request's session, made on first use. */
  openSession(): RequestSession;
};

export type Step = (ctx: RequestContext, next: () => Promise<void>) => Promise<void>;

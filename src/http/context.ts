import type { ParameterizedContext } from 'koa';
import type { Class } from '../model/classes.js';
import type { ParameterValue } from '../model/model.js';
import type { RequestLogger } from './request-logger.js';
import type { CheckedTranslate, CheckedUrlFor, MethodName, WhenDeclared } from './declared.js';

export interface User {
  readonly id: string | number;
  readonly roles: readonly string[];
}

/** Tells who a name and a password belong to. */
export interface Users {
  authenticate(name: string, password: string): User | undefined | Promise<User | undefined>;
}

/** A file of a multipart request. Its temporary file is gone when the response ends. */
export interface Upload {
  /** The name on the sender's machine, without folders. Never use it as a path. */
  readonly name: string;
  readonly type: string;
  readonly size: number;
  readonly path: string;
  buffer(): Promise<Buffer>;
  saveTo(path: string): Promise<void>;
}

/** A request, session or application scope. */
export type Scope = Record<string, unknown>;

/** `ctx.state`, which every view sees. Augment it to type what your filters put there. */
export interface State {
  [key: string]: unknown;
}

export interface ApplicationScope extends Scope {
  readonly parameters: Readonly<Record<string, ParameterValue>>;
}

export interface RouteInfo {
  readonly id: string;
  readonly parameters: Readonly<Record<string, string>>;
}

export type UrlParameters = Readonly<Record<string, unknown>>;

export interface UrlFor {
  <T extends object>(type: Class<T>, method: MethodName<T>, params?: UrlParameters): string;
  /** By a class with `handleRequest`, a route's id or a named URL. */
  (target: string | Class, params?: UrlParameters): string;
}

interface FoyerMembers {
  params: Record<string, string>;
  /** The request's id: a trusted proxy's `X-Request-Id`, or else a random UUID. */
  id: string;
  /** A pino logger whose entries carry the request's id. */
  log: RequestLogger;
  /** Has `body` once that has been read. */
  request: { body?: unknown };
  /** The first value of a query or form field. In a filter, await `readBody()` first. */
  parameter(name: string): string | undefined;
  /** Reads the body, at most once, and resolves to it as parsed. */
  readBody(): Promise<unknown>;
  /** For a static file, a page or an unknown path, the id is empty. */
  readonly route: RouteInfo;
  readonly contextPath: string;
  readonly servletPath: string;
  readonly pathInfo: string | null;
  /** Lasts from one request of a browser to the next. Assign `null` to end the session. */
  get session(): Scope;
  set session(data: Scope | null);
  readonly application: ApplicationScope;
  /** Who is asking. To set it holds for this request alone: `login` is what a session remembers. */
  user: User | undefined;
  /** Renews the session id, and resolves to the local URL that was first asked for. */
  login<U extends User>(user: U): Promise<string>;
  logout(): Promise<void>;
  /** Shown by the next page, once. */
  flash(key: string, message: string): void;
  readonly urlFor: WhenDeclared<CheckedUrlFor, UrlFor>;
  /** The request's language, such as `de-CH`. Set it in a filter, and messages follow. */
  locale: string;
  /** A configured message in the request's language, with `values` filled in by ICU syntax. */
  t: WhenDeclared<
    CheckedTranslate,
    (id: string, values?: Readonly<Record<string, unknown>>) => string
  >;
  /** Aborts when the client leaves before the answer, or the route's timeout is up. */
  signal: AbortSignal;
}

/** Koa's context, with what Foyer adds. */
export type Context = ParameterizedContext<State, FoyerMembers>;

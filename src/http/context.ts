import type { ExtendableContext, ParameterizedContext } from 'koa';
import type { Class } from '../model/classes.js';
import type { ParameterValue } from '../model/model.js';
import type { RequestLogger } from './request-logger.js';
import type {
  Anything,
  CheckedTranslate,
  CheckedUrlFor,
  MethodName,
  WhenDeclared,
} from './declared.js';

/** The current user. Augment this interface to declare your own fields. */
export interface User {
  /** Identifies the user, for example in the request log and in rate limits. */
  readonly id: string | number;
  /** The roles that `@Roles` checks. */
  readonly roles: readonly string[];
}

/** Checks passwords for BASIC and FORM login. Pass it as the option `users`. */
export interface Users {
  /** Returns the user if the name and the password are correct, and otherwise `undefined`. */
  authenticate(name: string, password: string): User | undefined | Promise<User | undefined>;
}

/** A file of a multipart request. Its temporary file is gone when the response ends. */
export interface Upload {
  /** The file name that the client sent, without folders. Never use it as a path. */
  readonly name: string;
  /** The media type that the client sent. Do not trust it. */
  readonly type: string;
  /** The size in bytes. */
  readonly size: number;
  /** The path of the temporary file. */
  readonly path: string;
  /** Reads the whole file. */
  buffer(): Promise<Buffer>;
  /** Copies the file to that path, and creates missing folders. */
  saveTo(path: string): Promise<void>;
}

/** A request, session or application scope. */
export type Scope = Record<string, unknown>;

/** The type of `ctx.state`, which every view can read. Augment it to declare your own fields. */
export interface State {
  [key: string]: unknown;
}

export interface ApplicationScope extends Scope {
  /** The settings from `<parameter>` elements, by name. */
  readonly parameters: Readonly<Record<string, ParameterValue>>;
}

export interface RouteInfo {
  /** Such as `Orders.show`. */
  readonly id: string;
  /** The values of the route's `<parameter>` elements, by name. */
  readonly parameters: Readonly<Record<string, string>>;
}

export type UrlParameters = Readonly<Record<string, Anything>>;

export interface UrlFor {
  <T extends object>(type: Class<T>, method: MethodName<T>, params?: UrlParameters): string;
  /** By a class with `handleRequest`, a route's id or a named URL. */
  (target: string | Class, params?: UrlParameters): string;
}

interface FoyerMembers {
  /** The path parameters, as strings. */
  params: Record<string, string>;
  /** Has `body` once that has been read. */
  request: {
    /** The parsed body. It is `undefined` until the body has been read. */
    body?: unknown;
  };
  /** The first value of a query or form field. In a filter, await `readBody()` first. */
  parameter(name: string): string | undefined;
  /** Reads the body, at most once, and resolves to it as parsed. */
  readBody(): Promise<unknown>;
  /** The route that matched. Its id is empty for a static file, a page or an unknown path. */
  readonly route: RouteInfo;
  /** The prefix of all the application's URLs as a browser sees them, or `''`. */
  readonly contextPath: string;
  /** On a route such as `/admin/*`, `/admin`. Otherwise the path without the context path. */
  readonly servletPath: string;
  /** On a route such as `/admin/*`, the rest of the path. Otherwise `null`. */
  readonly pathInfo: string | null;
  /** Data that is kept between this visitor's requests. Assign `null` to end the session. */
  get session(): Scope;
  set session(data: Scope | null);
  /** Data that all requests in this process share. */
  readonly application: ApplicationScope;
  /** The current user. Assigning it lasts for this request only. To log in, call `login`. */
  user: User | undefined;
  /** Logs the user in, with a new session id. Resolves to the URL that they first asked for. */
  login<U extends User>(user: U): Promise<string>;
  /** Logs the user out, and ends the session. */
  logout(): Promise<void>;
  /** Stores a message that the next page shows once. */
  flash(key: string, message: string): void;
  /** Builds the URL of a route or a named URL, with all changes from XML. */
  readonly urlFor: WhenDeclared<CheckedUrlFor, UrlFor>;
}

/** Middleware has its own uses for these names. Where it declares one on Koa's context, that wins. */
interface ReplaceableMembers {
  /** The request's id: a trusted proxy's `X-Request-Id`, or else a random UUID. */
  id: string;
  /** A pino logger whose entries carry the request's id. */
  log: RequestLogger;
  /** The request's language, such as `de-CH`. Set it in a filter, and messages follow. */
  locale: string;
  /** A configured message in the request's language, with `values` filled in by ICU syntax. */
  t: WhenDeclared<
    CheckedTranslate,
    (id: string, values?: Readonly<Record<string, unknown>>) => string
  >;
  /** Aborts when the client disconnects before the response, or when the route times out. */
  signal: AbortSignal;
}

/** The current request and its response: Koa's context, with Foyer's additions. */
export type Context = ParameterizedContext<
  State,
  FoyerMembers & Omit<ReplaceableMembers, keyof ExtendableContext>
>;

import type { Sourced } from './origin.js';

export type LoginSettings =
  | { readonly method: 'BASIC'; readonly realm?: string }
  | { readonly method: 'FORM'; readonly loginPage: string; readonly errorPage: string };

export interface CookieSettings {
  /** The name of the cookie. */
  readonly name?: string;
  /** Set it to share the cookie with subdomains. Default: only the request's host. */
  readonly domain?: string;
  /** Default: the context path. */
  readonly path?: string;
  /** Hides the cookie from scripts in the browser. Default: `true`. */
  readonly httpOnly?: boolean;
  /** Sends the cookie only over HTTPS. Default: on if the request uses HTTPS. */
  readonly secure?: boolean;
  /** Whether browsers send the cookie with requests from other sites. Default: `'lax'`. */
  readonly sameSite?: 'lax' | 'strict' | 'none';
  /** The cookie's lifetime in seconds. Default: until the browser closes. */
  readonly maxAge?: number;
}

export interface SettingValues {
  readonly contextPath: string;
  /** What a proxy removes from the start of each path, before the context path. */
  readonly proxyPrefix: string;
  readonly httpsPort: number;
  /** The path above `/live` and `/ready`, or empty for none. */
  readonly health: string;
  /** The host of absolute URLs. */
  readonly domainName: string;
  readonly requestLog: boolean;
  readonly classPrefix: string;
  /** Whether a session id may travel in URLs. */
  readonly urlRewriting: boolean;
  /** Whether a session id may travel in a cookie, as it does by default. */
  readonly cookieTracking: boolean;
  /** Zero or less means that sessions never expire. */
  readonly sessionTimeoutMinutes: number;
  readonly sessionCookie: CookieSettings;
  readonly distributable: boolean;
  readonly login: LoginSettings;
  readonly requireGuards: boolean;
  /** Whether every role that a guard names must be among the declared ones. */
  readonly declaresRoles: boolean;
  readonly denyUncoveredMethods: boolean;
  readonly welcomeFiles: readonly string[];
  readonly requestEncoding: string;
  readonly responseEncoding: string;
}

/** Settings that hold one value each: a later layer's replaces an earlier one's. */
export type Settings = { -readonly [Name in keyof SettingValues]?: Sourced<SettingValues[Name]> };

/** The path below which a browser sees the application, decoded. */
export function publicPathOf({ proxyPrefix, contextPath }: Settings): string {
  return (proxyPrefix?.value ?? '') + (contextPath?.value ?? '');
}

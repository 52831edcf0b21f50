import { optionOrigin, type Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { CookieSettings, Settings } from '../model/settings.js';
import { didYouMean } from '../model/suggest.js';
import type { SessionStore } from './store.js';

export interface SessionOptions {
  /** Where sessions are stored, such as `redisSessions(url)`. Default: in memory. */
  readonly store?: SessionStore;
  /** Idle minutes after which a session ends: 30 by default, and never if zero or less. */
  readonly timeoutMinutes?: number;
  /** The name and the attributes of the session cookie. */
  readonly cookie?: CookieSettings;
}

/** How sessions travel and how long they last, once configuration has had its say. */
export interface SessionPolicy {
  readonly ttlMs: number;
  readonly cookie: CookieSettings & { readonly name: string };
  readonly cookieTracking: boolean;
  readonly urlRewriting: boolean;
}

/** Stands for "never", since a store needs a number that it can add to a date. */
const centuryInMinutes = 100 * 365 * 24 * 60;

const optionNames = ['store', 'timeoutMinutes', 'cookie'];
const cookieNames = ['name', 'domain', 'path', 'httpOnly', 'secure', 'sameSite', 'maxAge'];

export function policyOf(
  options: SessionOptions,
  settings: Settings,
  problems: Problems,
): SessionPolicy {
  const origin = optionOrigin('sessions');
  checkNames(options, optionNames, origin, problems);
  checkNames(options.cookie ?? {}, cookieNames, optionOrigin('sessions.cookie'), problems);
  const minutes = settings.sessionTimeoutMinutes?.value ?? options.timeoutMinutes ?? 30;
  if (typeof minutes !== 'number' || Number.isNaN(minutes)) {
    const message = `timeoutMinutes is ${minutes}. Give a number of minutes, or 0 for no limit.`;
    problems.add('bad-option', origin, message);
  }
  if (options.store) checkStore(options.store, origin, problems);

  const cookie = cookieOf(options, settings);
  for (const message of cookieMistakes(cookie)) {
    if (settings.sessionCookie) problems.add('bad-value', settings.sessionCookie.origin, message);
    else problems.add('bad-option', origin, message);
  }

  return {
    ttlMs: Math.ceil(Math.min(minutes > 0 ? minutes : Infinity, centuryInMinutes) * 60_000),
    cookie,
    cookieTracking: settings.cookieTracking?.value ?? true,
    urlRewriting: settings.urlRewriting?.value ?? false,
  };
}

export function cookieOf(options: SessionOptions, settings: Settings): SessionPolicy['cookie'] {
  const given = [options.cookie, settings.sessionCookie?.value]
    .flatMap((cookie) => Object.entries(cookie ?? {}))
    .filter(([, value]) => value !== undefined);
  const cookie: SessionPolicy['cookie'] = { name: 'foyer.sid', ...Object.fromEntries(given) };
  const prefix = settings.proxyPrefix?.value;
  return prefix ? { ...cookie, path: pathBehindProxy(cookie.path, prefix) } : cookie;
}

/** The path `/` covers the prefix as it is, and a `__Host-` cookie can have no other. */
function pathBehindProxy(path: string | undefined, prefix: string): string | undefined {
  if (typeof path !== 'string' || !/^\/./.test(path)) return path;
  return `${path}/`.startsWith(`${prefix}/`) ? path : prefix + path;
}

function checkNames(given: object, known: string[], origin: Origin, problems: Problems): void {
  for (const name of Object.keys(given).filter((key) => !known.includes(key))) {
    const hint = didYouMean(name, known) || ` It takes ${known.join(', ')}.`;
    problems.add('bad-option', origin, `It has no option "${name}".${hint}`);
  }
}

function checkStore(store: SessionStore, origin: Origin, problems: Problems): void {
  const methods = ['create', 'load', 'update', 'destroy'] as const;
  const missing = methods.filter((method) => typeof store[method] !== 'function');
  if (missing.length === 0) return;
  const cure = 'Give a SessionStore, such as redisSessions(url) from foyer-mvc/redis.';
  problems.add('bad-option', origin, `The store lacks ${missing.join(', ')}. ${cure}`);
}

function* cookieMistakes(cookie: SessionPolicy['cookie']): Iterable<string> {
  const { name, domain, path, sameSite, maxAge } = cookie;
  if (!/^[\w!#$%&'*+.^`|~-]+$/.test(name)) {
    yield `"${name}" cannot name the session cookie. Use letters, digits, ".", "_" and "-".`;
  }
  if (domain !== undefined && !/^[\w.-]*$/.test(domain)) {
    yield `The session cookie's domain "${domain}" is not a host name. Write it as "example.com".`;
  }
  if (path !== undefined && !/^(\/[^;\p{Cc}]*)?$/u.test(path)) {
    yield `The session cookie's path "${path}" must start with "/" and hold no ";".`;
  }
  if (sameSite !== undefined && !/^(lax|strict|none)$/i.test(sameSite)) {
    yield `The session cookie's sameSite is "${sameSite}". Use "lax", "strict" or "none".`;
  }
  if (maxAge !== undefined && !Number.isInteger(maxAge)) {
    yield `The session cookie's maxAge is ${maxAge}. Give a whole number of seconds.`;
  }
}

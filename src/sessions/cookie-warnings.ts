import { optionOrigin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { publicPathOf, type Settings } from '../model/settings.js';
import { cookieOf, type SessionOptions, type SessionPolicy } from './options.js';

/** Warns of a session cookie that browsers drop without a word, so that no login would hold. */
export function checkSessionCookie(
  options: SessionOptions | undefined,
  settings: Settings,
  problems: Problems,
): void {
  if (settings.cookieTracking?.value === false) return;
  const origin = settings.sessionCookie?.origin ?? optionOrigin('sessions.cookie');
  const cookie = cookieOf(options ?? {}, settings);
  for (const message of reasonsToDrop(cookie, publicPathOf(settings))) {
    problems.add('cookie-dropped', origin, message);
  }
}

function* reasonsToDrop(cookie: SessionPolicy['cookie'], contextPath: string): Iterable<string> {
  const { name, secure, sameSite, domain, maxAge } = cookie;
  const prefix = /^__(Host|Secure)-/i.exec(name)?.[0];
  const needsSecure = prefix ? `a name that starts with "${prefix}"` : 'sameSite "none"';
  if (!secure && (prefix || /^none$/i.test(sameSite ?? ''))) {
    yield `Over HTTP, browsers drop a session cookie that has ${needsSecure}. Set its secure to true, and serve over HTTPS.`;
  }

  const path = cookie.path || contextPath || '/';
  if (prefix?.toLowerCase() === '__host-' && (domain || path !== '/')) {
    yield `Browsers drop a "${prefix}" cookie that has a domain, or a path other than "/". Give it no domain and the path "/", or use "__Secure-".`;
  }
  if (maxAge === 0) {
    yield 'Browsers drop a session cookie whose maxAge is 0 at once. Leave it out, or give a number of seconds.';
  }
}

import type { Problems } from '../../model/problems.js';
import type { CookieSettings } from '../../model/settings.js';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { boolean, integer, oneOf, text, type ValueType } from '../../xml/values.js';
import { reportNeedsJvm } from './reporting.js';

const matching = (pattern: RegExp, cure: string): ValueType<string> => ({
  parse: (value) => (pattern.test(value) ? value : undefined),
  cure,
});

const cookieName = matching(/^[\w!#$%&'*+.^`|~-]+$/, 'Write letters, digits, _ and -.');
const cookieDomain = matching(/^[\w.-]+$/, 'Write a domain such as example.com.');
const cookiePath = matching(/^\/[!-:=-~]*$/, 'Write a path that starts with /, percent-encoded.');

export function readSessions(root: XmlElement, context: DialectContext): void {
  const { layer } = context;
  const distributable = root.child('distributable');
  if (distributable) {
    layer.settings.distributable = { value: true, origin: distributable.origin };
  }

  const config = root.child('session-config');
  if (!config) return;
  const timeout = config.child('session-timeout')?.content(integer());
  if (timeout) layer.settings.sessionTimeoutMinutes = timeout;
  const cookie = config.child('cookie-config');
  if (cookie) {
    layer.settings.sessionCookie = {
      value: readCookie(cookie, context.problems),
      origin: cookie.origin,
    };
  }
  readTracking(config, context);
}

function readCookie(cookie: XmlElement, problems: Problems): CookieSettings {
  const maxAge = cookie.child('max-age')?.content(integer())?.value ?? -1;
  const settings: CookieSettings = {
    name: cookie.child('name')?.content(cookieName)?.value,
    domain: cookie.child('domain')?.content(cookieDomain)?.value,
    path: cookie.child('path')?.content(cookiePath)?.value,
    httpOnly: cookie.child('http-only')?.content(boolean)?.value,
    // By the specification, false still leaves the cookie secure over HTTPS.
    secure: cookie.child('secure')?.content(boolean)?.value || undefined,
    maxAge: maxAge < 0 ? undefined : maxAge,
    sameSite: readSameSite(cookie, problems),
  };
  // What the file leaves out must not cover what the options say.
  return Object.fromEntries(Object.entries(settings).filter(([, value]) => value !== undefined));
}

function readSameSite(cookie: XmlElement, problems: Problems): CookieSettings['sameSite'] {
  let sameSite: CookieSettings['sameSite'];
  for (const attribute of cookie.all('attribute')) {
    const name = attribute.requiredChild('attribute-name')?.content(text)?.value;
    const value = attribute.requiredChild('attribute-value');
    if (name?.toLowerCase() === 'samesite') {
      sameSite = value?.content(oneOf('lax', 'strict', 'none'))?.value;
    } else if (name) {
      const message = `The cookie attribute "${name}" is not sent: only SameSite is. Remove it.`;
      problems.add('no-effect', attribute.origin, message);
    }
  }
  return sameSite;
}

function readTracking(config: XmlElement, { layer, problems }: DialectContext): void {
  const modes = new Set<string>();
  for (const element of config.all('tracking-mode')) {
    const mode = element.content(oneOf('COOKIE', 'URL', 'SSL'))?.value;
    if (mode === 'SSL') reportNeedsJvm(element, 'Write COOKIE in place of SSL.', problems);
    else if (mode) modes.add(mode);
  }
  if (modes.size === 0) return;
  layer.settings.cookieTracking = { value: modes.has('COOKIE'), origin: config.origin };
  layer.settings.urlRewriting = { value: modes.has('URL'), origin: config.origin };
}

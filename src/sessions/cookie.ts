import type { RequestContext } from '../http/exchange.js';
import { encodeUrl } from '../packages.cjs';
import { isSessionId } from './format.js';
import type { SessionPolicy } from './options.js';

type Cookie = SessionPolicy['cookie'];

/** Each id may cost a question to the store. */
const maxIds = 8;

/**
 * The well-formed ids of that name. A browser sends one for each path and domain that it has a
 * cookie for, and their order does not tell which is current (RFC 6265, 4.2.2).
 */
export function readSessionCookies(header: string | undefined, name: string): string[] | undefined {
  if (header === undefined || !header.includes(name)) return undefined;
  const ids: string[] = [];
  for (const part of header.split(';')) {
    const pair = part.trim();
    if (pair[name.length] !== '=' || !pair.startsWith(name)) continue;
    const value = pair.slice(name.length + 1);
    if (isSessionId(value) && !ids.includes(value)) ids.push(value);
    if (ids.length === maxIds) break;
  }
  return ids.length > 0 ? ids : undefined;
}

/** Sets the cookie beside any others or, with no id, tells the browser to drop it. */
export function writeSessionCookie(ctx: RequestContext, cookie: Cookie, id?: string): void {
  const { name, domain, path, httpOnly = true, sameSite = 'lax', maxAge = -1 } = cookie;
  const parts = [`${name}=${id ?? ''}`, `Path=${encodeUrl(path || ctx.contextPath || '/')}`];
  if (domain) parts.push(`Domain=${domain}`);
  if (id === undefined) parts.push('Max-Age=0');
  else if (maxAge >= 0) parts.push(`Max-Age=${maxAge}`);
  if (httpOnly) parts.push('HttpOnly');
  if (cookie.secure || ctx.secure) parts.push('Secure');
  parts.push(`SameSite=${sameSite.charAt(0).toUpperCase()}${sameSite.slice(1)}`);

  const lines = [ctx.res.getHeader('Set-Cookie') ?? []].flat().map(String);
  const others = lines.filter((line) => !line.startsWith(`${name}=`));
  ctx.res.setHeader('Set-Cookie', [...others, parts.join('; ')]);
}

/** A shared cache that kept this response would hand the session to the next visitor. */
export function keepFromSharedCaches({ res }: RequestContext): void {
  const directives = String(res.getHeader('Cache-Control') ?? '').match(/(?:[^,"]|"[^"]*")+/g);
  const kept = (directives ?? [])
    .map((directive) => directive.trim())
    .filter((directive) => !/^(public|private|s-maxage)\b/i.test(directive));
  res.setHeader('Cache-Control', ['private', ...kept].join(', '));
}

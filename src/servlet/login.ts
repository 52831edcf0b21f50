import { isUtf8 } from 'node:buffer';
import type { User, Users } from '../http/context.js';
import type { RequestContext } from '../http/exchange.js';

/** Whom the request's BASIC credentials name. Gives no promise where it carries none. */
export function basicUser(
  ctx: RequestContext,
  users: Users,
): Promise<User | undefined> | undefined {
  const token = /^basic +([a-z\d+/]+={0,2})$/i.exec(ctx.req.headers.authorization ?? '')?.[1];
  if (token === undefined) return undefined;

  // Clients that ignore the challenge's charset send Latin-1.
  const bytes = Buffer.from(token, 'base64');
  const credentials = bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1');
  const colon = credentials.indexOf(':');
  if (colon < 0) return undefined;
  return authenticate(users, credentials.slice(0, colon), credentials.slice(colon + 1));
}

/** The value of `WWW-Authenticate`. */
export function basicChallenge(realm: string | undefined): string {
  const quoted = (realm ?? 'Authentication required')
    .replace(/\s+/g, ' ')
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -~]+/g, encodeURIComponent);
  return `Basic realm="${quoted}", charset="UTF-8"`;
}

/** Logs in whom a posted login form names, and gives the URL to return to. Nothing if it fails. */
export async function formLogin(
  ctx: RequestContext,
  users: Users | undefined,
): Promise<string | undefined> {
  const name = ctx.parameter('j_username');
  const password = ctx.parameter('j_password');
  if (!users || name === undefined || password === undefined) return undefined;
  const user = await authenticate(users, name, password);
  return user && ctx.login(user);
}

async function authenticate(
  users: Users,
  name: string,
  password: string,
): Promise<User | undefined> {
  // A database's null, or the false of `matches && user`, is nobody too.
  return (await users.authenticate(name, password)) || undefined;
}

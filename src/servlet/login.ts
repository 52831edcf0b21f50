import { isUtf8 } from 'node:buffer';
import { readBody } from '../binding/body.js';
import type { User, Users } from '../http/context.js';
import type { RequestContext } from '../http/exchange.js';
import { settle } from '../http/reply.js';
import { redirect } from '../http/results.js';
import type { CompiledRoute, KernelContext, LoginPrompt } from '../kernel/compiled-model.js';
import { withinControls } from '../kernel/controls.js';
import { forward } from '../kernel/request.js';
import type { LoginSettings } from '../model/settings.js';

/** What a `<login-config>` adds to the way of a request. */
export interface Login {
  readonly prompt: LoginPrompt;
  readonly identify?: (ctx: RequestContext) => Promise<User | undefined> | undefined;
  readonly runs?: Readonly<Record<string, CompiledRoute['run']>>;
}

export function compileLogin(login: LoginSettings, users: Users | undefined): Login {
  if (login.method === 'BASIC') {
    const prompt = { challenge: basicChallenge(login.realm) };
    return { prompt, identify: users && ((ctx) => basicUser(ctx, users)) };
  }
  return {
    prompt: { form: { page: login.loginPage, action: '/j_security_check' } },
    runs: {
      'form-login': (ctx, controls) =>
        withinControls(ctx, controls, (lent) => answerForm(lent, users, login.errorPage)),
    },
  };
}

async function answerForm(
  ctx: KernelContext,
  users: Users | undefined,
  errorPage: string,
): Promise<unknown> {
  await readBody(ctx);
  const firstAskedFor = await formLogin(ctx, users);
  if (firstAskedFor !== undefined) return redirect(firstAskedFor);
  // Like the login page, the error page is shown whatever guards its path.
  return settle(ctx, await forward(ctx, errorPage, 'error'));
}

/** Whom the request's BASIC credentials name. Gives no promise where it carries none. */
function basicUser(ctx: RequestContext, users: Users): Promise<User | undefined> | undefined {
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
function basicChallenge(realm: string | undefined): string {
  const quoted = (realm ?? 'Authentication required')
    .replace(/\s+/g, ' ')
    .replace(/["\\]/g, '\\$&')
    .replace(/[^ -~]+/g, encodeURIComponent);
  return `Basic realm="${quoted}", charset="UTF-8"`;
}

/** Logs in whom a posted login form names, and gives the URL to return to. Nothing if it fails. */
async function formLogin(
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

import type { User } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import { isHandshake } from '../http/handshake.js';
import { isBrowser, isRead } from '../http/reply.js';
import { formPageOf } from '../routing/form-page.js';
import { asksForJson, Forward, goTo, specialOutcome, type Answer } from '../kernel/answers.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { RemediableRefusal } from '../kernel/failure.js';

/** For a guard that does not admit: 403 for a user, and otherwise 401 with a way to log in. */
export function refusalFor(user: User | undefined): Refusal {
  if (user) return forbidden();
  return new RemediableRefusal(401, 'You need to log in.', 'authenticationError', askToLogIn);
}

export function forbidden(): Refusal {
  return new Refusal(403, 'You are not allowed to do this.');
}

function askToLogIn(ctx: KernelContext): Answer | false {
  const { compiled, clientUrl, found } = ctx.exchange;
  const { challenge, form } = compiled.loginPrompt;
  if (challenge !== undefined) {
    ctx.set('WWW-Authenticate', challenge);
    return false;
  }
  if (isHandshake(ctx.req)) return false;
  const loginUrl = isBrowser(ctx) ? specialOutcome(ctx, 'login') : undefined;
  const own = isBrowser(ctx) && specialOutcome(ctx, 'authenticationError');
  const showsForm = form !== undefined && !asksForJson(ctx);
  if ((own || showsForm || loginUrl) && isWorthReturningTo(ctx)) {
    const page = isRead(ctx.method) ? clientUrl : formPageOf(ctx, compiled, loginUrl?.url);
    if (page) ctx.openSession().rememberUrl(page);
  }

  if (own) return false;
  if (showsForm) {
    ctx.status = 200;
    ctx.set('Cache-Control', 'no-store');
    return new Forward(form.page);
  }
  if (!loginUrl) return false;
  if (loginUrl === found?.route?.outcomes.get('login')) return goTo(ctx, loginUrl);
  // Where a guard covers the login page too, a redirect would never end.
  if (found?.spellings.includes(loginUrl.url.replace(/\?.*/, ''))) return false;
  return goTo(ctx, { ...loginUrl, how: 'redirect' });
}

/** A page that the user went to, and not a picture or a script that the login page loads. */
function isWorthReturningTo(ctx: KernelContext): boolean {
  const { path, compiled } = ctx.exchange;
  const { form } = compiled.loginPrompt;
  if (ctx.method === 'HEAD' || (form && path.endsWith(form.action))) return false;
  // Browsers send Sec-Fetch-Dest only over HTTPS and to localhost.
  const destination = ctx.get('Sec-Fetch-Dest');
  return destination === '' ? isBrowser(ctx) || !ctx.get('Referer') : destination === 'document';
}

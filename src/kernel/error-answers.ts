import { HttpError, Refusal, ValidationFailure } from '../http/errors.js';
import type { Eventually } from '../http/eventually.js';
import { redirectTo } from '../http/redirects.js';
import { contentTypes, forgetContent, isBrowser, isRead, Reply } from '../http/reply.js';
import { lineageOf, type Class } from '../model/classes.js';
import type { ErrorPage } from '../model/model.js';
import type { Destination } from '../model/routes.js';
import { basicChallenge } from '../servlet/login.js';
import { builtInErrorPage } from '../views/error-page.js';
import { destinationOf, Forward, goTo, type Answer } from './answers.js';
import { explainRequest } from './explanation.js';
import { problemDetails, type Failure } from './failure.js';
import type { KernelContext } from './compiled-model.js';

export function clearAnswer(ctx: KernelContext, { error, status, isDeliberate }: Failure): void {
  ctx.respond = true;
  ctx.status = 204;
  ctx.body = undefined;
  forgetContent(ctx);
  const headers: unknown = isDeliberate && Reflect.get(error as object, 'headers');
  if (headers) ctx.set(headers as Record<string, string>);
  ctx.status = status;
}

/** Sends the client where it can mend a failed guard: to HTTPS, or to log in. */
export function remedyFor(ctx: KernelContext, { error }: Failure): Answer | false {
  const outcome = error instanceof Refusal ? error.outcome : undefined;
  if (outcome === 'authenticationError') return askToLogIn(ctx);
  if (outcome !== 'notSecureError' || !isRead(ctx.method)) return false;
  if (isBrowser(ctx) && special(ctx, outcome)) return false;
  const { compiled, clientUrl } = ctx.exchange;
  return void redirectTo(ctx, compiled.links.originFor(ctx, 'https') + clientUrl);
}

function askToLogIn(ctx: KernelContext): Answer | false {
  const { compiled, clientUrl, found } = ctx.exchange;
  const login = compiled.model.settings.login?.value;
  if (login?.method === 'BASIC') {
    ctx.set('WWW-Authenticate', basicChallenge(login.realm));
    return false;
  }
  const loginUrl = isBrowser(ctx) ? special(ctx, 'login') : undefined;
  const own = isBrowser(ctx) && special(ctx, 'authenticationError');
  const showsForm = login !== undefined && !asksForJson(ctx);
  if ((own || showsForm || loginUrl) && isWorthReturningTo(ctx)) {
    ctx.openSession().rememberUrl(clientUrl);
  }

  if (own) return false;
  if (showsForm) {
    ctx.status = 200;
    ctx.set('Cache-Control', 'no-store');
    return new Forward(login.loginPage);
  }
  if (!loginUrl) return false;
  if (loginUrl === found?.route?.outcomes.get('login')) return goTo(ctx, loginUrl);
  // Where a guard covers the login page too, a redirect would never end.
  if (found?.spellings.includes(loginUrl.url.replace(/\?.*/, ''))) return false;
  return goTo(ctx, { ...loginUrl, how: 'redirect' });
}

/** A page that the user went to, and not a picture or a script that the login page loads. */
function isWorthReturningTo(ctx: KernelContext): boolean {
  if (ctx.method !== 'GET' || ctx.exchange.path.endsWith('/j_security_check')) return false;
  // Browsers send Sec-Fetch-Dest only over HTTPS and to localhost.
  const destination = ctx.get('Sec-Fetch-Dest');
  return destination === '' ? isBrowser(ctx) || !ctx.get('Referer') : destination === 'document';
}

/** The application's own page for a failure, or else Foyer's. */
export async function errorAnswer(ctx: KernelContext, failure: Failure): Promise<Answer> {
  const { renderer, runtime, model } = ctx.exchange.compiled;
  const { error, status } = failure;
  const forBrowser = isBrowser(ctx);
  ctx.vary('Accept');
  if (forBrowser && runtime.isDevelopment && status === 500) {
    const { developmentPage } = await import('../views/development-page.js');
    return new Reply(contentTypes.html, developmentPage(error, explainRequest(ctx)), status);
  }
  if (forBrowser && error instanceof ValidationFailure && error.view !== undefined) {
    return renderer.render(ctx, error.view, { errors: failure.errors, values: failure.values });
  }

  const outcome = forBrowser && error instanceof Refusal && error.outcome;
  const ofRoute = forBrowser && ctx.exchange.found?.route?.outcomes.get('error');
  const usesPages = forBrowser || !(asksForJson(ctx) || failure.errors);
  const pages = usesPages ? model.errorPages.toReversed() : [];
  const destination =
    (outcome && special(ctx, outcome)) ||
    ofRoute ||
    pageAt(specificPage(pages, failure)) ||
    (forBrowser && special(ctx, 'error')) ||
    pageAt(pages.find((page) => page.status === undefined && !page.errorType));
  if (destination) return goTo(ctx, destination);

  const view = [`errors/${status}`, 'error'].find((name) => runtime.project.views.get(name));
  return forBrowser && view ? renderer.render(ctx, view, ctx.state) : plainAnswer(ctx, failure);
}

/** Needs nothing of the application, and so cannot fail. */
export function plainAnswer(ctx: KernelContext, failure: Failure): Eventually<Reply> {
  const { status, title, message, errors } = failure;
  return isBrowser(ctx)
    ? new Reply(contentTypes.html, builtInErrorPage(status, title, message, errors), status)
    : new Reply(contentTypes.problem, problemDetails(failure), status);
}

function special(ctx: KernelContext, key: string): Destination | undefined {
  return destinationOf(ctx, key, ctx.exchange.found?.route);
}

function asksForJson(ctx: KernelContext): boolean {
  return ctx.get('Accept').includes('json') && !isBrowser(ctx);
}

function pageAt(page: ErrorPage | undefined): Destination | undefined {
  return page && { url: page.location, origin: page.origin };
}

/** By the nearest class of the error, then of its cause, and then by status. */
function specificPage(pages: readonly ErrorPage[], failure: Failure): ErrorPage | undefined {
  const { error, status, isDeliberate } = failure;
  const classes = [...classesOf(error), ...classesOf(error instanceof Error && error.cause)];
  // An error that chose its status is like sendError in Java, which no page for any error catches.
  const specific = classes.filter((type) => type !== Error && type !== HttpError);
  const general = isDeliberate ? [] : [Error];
  const byClass = (type: Class): ErrorPage | undefined =>
    pages.find((page) => page.errorType === type);
  return (
    [...specific, ...general].map(byClass).find((page) => page) ??
    pages.find((page) => page.status === status) ??
    (isDeliberate ? byClass(HttpError) : undefined)
  );
}

function classesOf(error: unknown): Class[] {
  return error instanceof Error ? lineageOf(error.constructor as Class) : [];
}

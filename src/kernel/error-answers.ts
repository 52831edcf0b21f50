import { HttpError, Refusal, ValidationFailure } from '../http/errors.js';
import type { Eventually } from '../http/eventually.js';
import { problemDetails, type Failure } from '../http/failure.js';
import { translateError } from '../http/foreign-errors.js';
import { contentTypes, forgetContent, hasHeaders, isAnswered, isBrowser } from '../http/reply.js';
import { Reply, settle } from '../http/reply.js';
import { lineageOf, type Class } from '../model/classes.js';
import type { ErrorPage } from '../model/model.js';
import type { Destination } from '../model/routes.js';
import { builtInErrorPage } from '../views/error-page.js';
import { stateOf } from '../views/error-state.js';
import { asksForJson, Forward, goTo, specialOutcome, type Answer } from './answers.js';
import type { KernelContext } from './compiled-model.js';
import { tellControlsOf } from './controls.js';
import { describeFailure, logFailure, RemediableRefusal } from './failure.js';
import { explainRequest } from './trace.js';

type ForwardTo = (ctx: KernelContext, target: string, as: 'error') => Promise<Reply | undefined>;

/** Answers an error on the context, where filters and middleware can see it. */
export async function answerError(
  ctx: KernelContext,
  thrown: unknown,
  forward: ForwardTo,
): Promise<void> {
  const reply = await replyToError(ctx, thrown, forward);
  if (reply) settle(ctx, reply);
}

/** If the page for an error fails too, a plain one stands in. */
export async function replyToError(
  ctx: KernelContext,
  thrown: unknown,
  forward: ForwardTo,
): Promise<Reply | undefined> {
  const error = translateError(thrown);
  const failure = describeFailure(ctx, error);
  // A refusal is no fault of the application. An outage behind one is logged as it begins.
  if (failure.status >= 500 && !(error instanceof Refusal)) logFailure(ctx, error);
  if (ctx.headerSent) {
    // Only a broken connection can still tell the client that the answer is not whole.
    if (!ctx.res.writableEnded) ctx.res.destroy();
    return undefined;
  }

  try {
    clearAnswer(ctx, failure);
    const remedy = error instanceof RemediableRefusal && error.remedy(ctx);
    if (remedy !== false) return await show(ctx, remedy, forward);
    Object.assign(ctx.state, stateOf(failure));
    const answering = errorAnswer(ctx, failure);
    const answer = answering instanceof Promise ? await answering : answering;
    if (answer instanceof Reply) return byAccept(answer);
    ctx.vary('Accept');
    return await show(ctx, answer, forward);
  } catch (pageError) {
    // The request itself may be at fault, as with a Host to which no redirect can be made.
    const isBadRequest = pageError instanceof Refusal && pageError.status === 400;
    if (!isBadRequest) logFailure(ctx, pageError);
    const shown = isBadRequest && failure.status < 500 ? describeFailure(ctx, pageError) : failure;
    clearAnswer(ctx, { ...shown, isDeliberate: false });
    return byAccept(plainAnswer(ctx, shown));
  }
}

function byAccept({ type, body, status }: Reply): Reply {
  return new Reply(type, body, status, 'Accept');
}

/** A forward keeps the error's status, unless its target redirects. */
async function show(ctx: KernelContext, answer: Answer, forward: ForwardTo): Promise<undefined> {
  if (!(answer instanceof Forward)) return void settle(ctx, answer);
  const { status } = ctx;
  ctx.exchange.forwards = 0;
  settle(ctx, await forward(ctx, answer.target, 'error'));
  if (ctx.status < 300) ctx.status = status;
}

export function clearAnswer(ctx: KernelContext, failure: Failure): void {
  const { error, status, isDeliberate } = failure;
  if (isAnswered(ctx) || hasHeaders(ctx)) {
    ctx.respond = true;
    ctx.status = 204;
    ctx.body = undefined;
    forgetContent(ctx);
  }
  tellControlsOf(ctx, failure);
  const headers: unknown = isDeliberate && Reflect.get(error as object, 'headers');
  if (headers) ctx.set(headers as Record<string, string>);
  ctx.status = status;
}

/** The application's own page for a failure, or else Foyer's. */
function errorAnswer(ctx: KernelContext, failure: Failure): Eventually<Answer> {
  const { renderer, runtime, model } = ctx.exchange.compiled;
  const { error, status } = failure;
  const forBrowser = isBrowser(ctx);
  if (forBrowser && runtime.isDevelopment && status === 500) return explained(ctx, failure);
  if (forBrowser && error instanceof ValidationFailure && error.view !== undefined) {
    return renderer.render(ctx, error.view, { errors: failure.errors, values: failure.values });
  }

  const outcome = forBrowser && error instanceof Refusal && error.outcome;
  const ofRoute = forBrowser && ctx.exchange.found?.route?.outcomes.get('error');
  const usesPages = forBrowser || !(asksForJson(ctx) || failure.errors);
  const pages = usesPages ? model.errorPages.toReversed() : [];
  const destination =
    (outcome && specialOutcome(ctx, outcome)) ||
    ofRoute ||
    pageAt(specificPage(pages, failure)) ||
    (forBrowser && specialOutcome(ctx, 'error')) ||
    pageAt(pages.find((page) => page.status === undefined && !page.errorType));
  if (destination) return goTo(ctx, destination);

  const view = forBrowser && [`errors/${status}`, 'error'].find((name) => runtime.views.get(name));
  return view ? renderer.render(ctx, view, ctx.state) : plainAnswer(ctx, failure);
}

async function explained(ctx: KernelContext, failure: Failure): Promise<Reply> {
  const { developmentPage } = await import('../views/development-page.js');
  const page = developmentPage(failure, explainRequest(ctx));
  return new Reply(contentTypes.html, page, failure.status);
}

/** Needs nothing of the application, and so cannot fail. */
function plainAnswer(ctx: KernelContext, failure: Failure): Reply {
  const { status } = failure;
  return isBrowser(ctx)
    ? new Reply(contentTypes.html, builtInErrorPage(failure), status)
    : new Reply(contentTypes.problem, problemDetails(failure), status);
}

function pageAt(page: ErrorPage | undefined): Destination | undefined {
  return page && { url: page.location, origin: page.origin };
}

/** By the nearest class of the error, then of its cause, and then by status. */
function specificPage(pages: readonly ErrorPage[], failure: Failure): ErrorPage | undefined {
  if (pages.length === 0) return undefined;
  const { error, status, isDeliberate } = failure;
  const classes = [...classesOf(error), ...classesOf(error instanceof Error && error.cause)];
  // An error that chose its status is an intended answer, so the page for any `Error` skips it.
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

// A request's whole way, in the order of docs/security.md.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type Koa from 'koa';
import { hasBody, readAction, readBody } from '../binding/body.js';
import { queryOf } from '../binding/query.js';
import { Refusal } from '../http/errors.js';
import { after, isThenable, type Eventually } from '../http/eventually.js';
import { noRoute, type Step } from '../http/exchange.js';
import { dropIdleStatus } from '../http/koa-response.js';
import { redirectTo } from '../http/redirects.js';
import { handOver, isAnswered, isRead, methodOf, type Reply } from '../http/reply.js';
import { write } from '../http/write.js';
import { afterForward, stages, type Control } from '../model/controls.js';
import { crossOriginsOf } from '../model/routes.js';
import { compose } from '../packages.cjs';
import type { Approach } from '../routing/control-lookup.js';
import type { Resolution } from '../routing/resolution.js';
import { answerPreflight, preflightMethod } from '../security/cross-site.js';
import { answerTo, Forward, type Answering } from './answers.js';
import type { CompiledHandler, CompiledModel, CompiledRoute } from './compiled-model.js';
import type { KernelContext } from './compiled-model.js';
import { hasInnerControls, passGuards, passPathControls, runAround } from './controls.js';
import { showResult, throwIfAbandoned, withinControls } from './controls.js';
import { createContext } from './create-context.js';
import { answerError, replyToError } from './error-answers.js';
import { logFailure } from './failure.js';
import { finish, planFinishers } from './finishers.js';
import { locate, notFound, relocate } from './location.js';
import { answerWithoutRoute } from './resources.js';
import { catchUpWith, hasMiddleware, middlewareOf, stepsBefore } from './steps.js';
import { logRequest } from './trace.js';

/** Never rejects. */
export function handleRequest(
  koa: Koa,
  compiled: CompiledModel,
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  const ctx = createContext(koa, compiled, req, res);
  return compiled.monitor ? compiled.monitor(ctx, serve) : serve(ctx);
}

/** 1. The path is made canonical, and the session is loaded. */
async function serve(ctx: KernelContext): Promise<void> {
  const { exchange } = ctx;
  const { compiled } = exchange;
  const { sessions, logger } = compiled.runtime;
  const startedAt = logger.isLevelEnabled('debug') ? performance.now() : undefined;
  compiled.traffic.enter();

  try {
    locate(ctx);
    passPathControls(ctx, stages.receipt);
    const loading = sessions.load(ctx, compiled.sessionPolicy);
    if (loading) await loading;
    const begin = hasMiddleware(ctx.app) ? throughMiddleware : arrive;
    const answering = compiled.catching ? compiled.catching(ctx, begin) : begin(ctx);
    const sending = send(ctx, answering instanceof Promise ? await answering : answering);
    if (sending) await sending;
  } catch (error) {
    await sendError(ctx, error);
  }

  if (startedAt !== undefined) logRequest(ctx, startedAt);
  if (exchange.instances && !exchange.lateHandler) await releaseServices(ctx);
  exchange.isOver = true;
  exchange.onOver?.();
  if (exchange.lateHandler) await exchange.lateHandler.then(() => releaseServices(ctx));
  compiled.traffic.leave();
}

/** 2. Middleware sees Foyer's refusals as responses. What handlers throw reaches it, as in Koa. */
async function throughMiddleware(ctx: KernelContext): Promise<undefined> {
  await ctx.exchange.compiled.refreshUser?.(ctx);
  let rest: Promise<void> | undefined;
  await middlewareOf(ctx.app)(ctx, () => (rest = behindMiddleware(ctx)));
  if (rest && !isAnswered(ctx)) await catchUpWith(ctx, rest);
  return undefined;
}

async function behindMiddleware(ctx: KernelContext): Promise<void> {
  try {
    if (ctx.req.url !== ctx.exchange.clientUrl) locate(ctx);
    const answering = arrive(ctx);
    handOver(ctx, answering instanceof Promise ? await answering : answering);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    await answerError(ctx, error, forward);
    await finish(ctx, undefined);
  }
}

/** 3. The limits of the path are met, and then a user without a session is identified. */
function arrive(ctx: KernelContext): Answering {
  const { exchange } = ctx;
  if (exchange.isOutside) throw notFound();
  if (exchange.path === '') {
    if (isRead(ctx.method)) return void redirectTo(ctx, `${ctx.contextPath}/${ctx.search}`);
    exchange.path = '/';
  }
  const checking = passPathControls(ctx, stages.arrival);
  return checking ? checking.then(() => identify(ctx)) : identify(ctx);
}

function identify(ctx: KernelContext): Answering {
  const { exchange } = ctx;
  if (!exchange.compiled.identify) return route(ctx);
  return after(exchange.compiled.identify(ctx), (user) => {
    if (user) exchange.identified ??= user;
    return route(ctx);
  });
}

/** 4. The route is chosen, by the `action` of the query or the form too where that matters. */
function route(ctx: KernelContext): Answering {
  const { compiled, path } = ctx.exchange;
  if (!compiled.resolver.usesAction(path)) return routeBy(ctx, undefined);
  const [inQuery] = [queryOf(ctx).action].flat();
  const stated = inQuery || (hasBody(ctx) ? readAction(ctx) : undefined);
  return after(stated, (action) => routeBy(ctx, action || undefined));
}

function routeBy(ctx: KernelContext, action: string | undefined): Answering {
  const { exchange } = ctx;
  const { path, compiled } = exchange;
  const askedAbout = preflightMethod(ctx);
  if (askedAbout !== undefined) {
    const { route: target } = compiled.resolver.resolve({ method: askedAbout, path, action });
    if (target && answerPreflight(ctx, crossOriginsOf(target))) return undefined;
  }

  const found = compiled.resolver.resolve({ method: methodOf(ctx), path, action });
  planFinishers(ctx, found);
  const answering = dispatch(ctx, found, 'client');
  if (exchange.finishers.length === 0) return answering;
  return after(answering, (reply) => finish(ctx, reply));
}

/** 5. The guards. Each forward begins here again. */
function dispatch(ctx: KernelContext, found: Resolution, approach: Approach): Answering {
  const { catching } = ctx.exchange.compiled;
  if (!catching) return throughGuards(ctx, found, approach);
  return catching(ctx, () => throughGuards(ctx, found, approach), found);
}

function throughGuards(ctx: KernelContext, found: Resolution, approach: Approach): Answering {
  const { exchange } = ctx;
  const target = found.kind === 'route' ? exchange.compiled.routes.get(found.route) : undefined;
  enter(ctx, found, target);

  const own = exchange.compiled.controlsFor(found, methodOf(ctx), approach);
  const controls = exchange.dispatcher === 'FORWARD' ? afterForward(exchange.controls, own) : own;
  exchange.controls = controls;
  // What a permitted request is forwarded to has no origins of its own unless it is a handler.
  const isChecked = target !== undefined || exchange.dispatcher === 'REQUEST';
  const origins = isChecked ? (target?.allowedOrigins ?? []) : 'unchecked';
  const refreshing = exchange.compiled.refreshUser?.(ctx, found);
  const checking = refreshing
    ? refreshing.then(() => passGuards(ctx, controls, origins))
    : passGuards(ctx, controls, origins);
  if (!checking) return throughFilters(ctx, found, target);
  return checking.then(() => throughFilters(ctx, found, target));
}

function enter(ctx: KernelContext, found: Resolution, target: CompiledRoute | undefined): void {
  const { exchange } = ctx;
  exchange.found = found;
  const isOnItsWay = exchange.dispatcher !== 'ERROR' && exchange.destination?.kind !== 'route';
  if (isOnItsWay) exchange.destination = found;
  exchange.isFoundAsGet = found.isFoundAsGet === true;
  exchange.servletPath = found.servletPath;
  exchange.pathInfo = found.pathInfo;
  if (found.kind === 'route') ctx.params = found.params;
  // A view that a handler forwards to still belongs to that handler's route.
  if (target || exchange.dispatcher === 'REQUEST') exchange.route = target?.info ?? noRoute;
  if (target) exchange.bodySettings = target.bodySettings;
}

/** 6. Filters, and the steps of extensions. Each sees a refusal from within as a response. */
function throughFilters(ctx: KernelContext, found: Resolution, target?: CompiledRoute): Answering {
  const { controls = [], dispatcher } = ctx.exchange;
  const steps = stepsBefore(ctx, found);
  if (steps.length === 0) return perform(ctx, found, target, controls);
  const { catching } = ctx.exchange.compiled;
  const work = (): Answering => perform(ctx, found, target, controls);
  steps.push(async () => handOver(ctx, await (catching ? catching(ctx, work, found) : work())));
  const run = compose(dispatcher === 'ERROR' ? steps : steps.map(answeringRefusals));
  return run(ctx).then(() => undefined);
}

function answeringRefusals(step: Step): Step {
  return async (ctx, next) => {
    try {
      await step(ctx, next);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await answerError(ctx as KernelContext, error, forward);
    }
  };
}

function perform(
  ctx: KernelContext,
  found: Resolution,
  target: CompiledRoute | undefined,
  controls: readonly Control[],
): Answering {
  dropIdleStatus(ctx.response);
  if (!target && !hasInnerControls(controls)) return answerWithoutRoute(ctx, found);
  const result = target
    ? target.run(ctx, controls)
    : withinControls(ctx, controls, (lent) => answerWithoutRoute(lent, found));
  if (!isThenable(result)) return conclude(ctx, result, found);
  return Promise.resolve(result).then((value) => conclude(ctx, value, found));
}

const settled = Promise.resolve();

/** 7. The body is read. Gives what the handler returned, on whichever way it was reached. */
export function runHandler(
  ctx: KernelContext,
  handler: CompiledHandler,
  controls: readonly Control[],
): unknown {
  // An error page must not stumble again over the body that caused the error.
  if (!hasBody(ctx) || ctx.exchange.dispatcher === 'ERROR') return withBody(ctx, handler, controls);
  // Node hands over a body that came with its headers before this goes on.
  return settled.then(() => after(readBody(ctx), () => withBody(ctx, handler, controls)));
}

/** 8. Validation, and then the handler, each inside the controls of its stage. */
function withBody(
  ctx: KernelContext,
  handler: CompiledHandler,
  controls: readonly Control[],
): unknown {
  if (!hasInnerControls(controls)) {
    const form = handler.validate?.(ctx);
    if (!(form instanceof Promise)) return call(ctx, handler, form);
    return form.then((valid: unknown) => call(ctx, handler, valid));
  }
  const show = handler.keepsResult ? undefined : showResult;
  const validateAndCall = async (lent: KernelContext): Promise<unknown> => {
    const form = await handler.validate?.(lent);
    throwIfAbandoned(lent);
    return runAround(lent, controls, stages.handler, (inner) => call(inner, handler, form), show);
  };
  return runAround(ctx, controls, stages.body, validateAndCall, show);
}

function call(ctx: KernelContext, handler: CompiledHandler, form: unknown): unknown {
  const instance = handler.provide(ctx);
  if (!(instance instanceof Promise)) return handler.call(ctx, instance, form);
  return instance.then((built: object) => handler.call(ctx, built, form));
}

/** 9. What the handler returned becomes the answer, or leads on to another path. */
export function conclude(ctx: KernelContext, result: unknown, found?: Resolution): Answering {
  const answer = answerTo(ctx, result, found?.route);
  if (!(answer instanceof Forward)) return answer;
  return forward(ctx, answer.target, ctx.exchange.dispatcher === 'ERROR' ? 'error' : 'forward');
}

export async function forward(
  ctx: KernelContext,
  target: string,
  approach: Approach,
): Promise<Reply | undefined> {
  const { exchange } = ctx;
  const { action, restore } = relocate(ctx, target);
  try {
    exchange.dispatcher = approach === 'error' ? 'ERROR' : 'FORWARD';
    if (approach === 'error') ctx.req.method = 'GET';
    const lookup = { method: ctx.method, path: exchange.path, action, isForward: true };
    return await dispatch(ctx, exchange.compiled.resolver.resolve(lookup), approach);
  } finally {
    restore();
  }
}

/** 10. The session is saved, and the answer is sent. */
function send(ctx: KernelContext, reply: Reply | undefined): Eventually<void> {
  const { session, beforeSaving } = ctx.exchange;
  if (beforeSaving) {
    ctx.exchange.beforeSaving = undefined;
    return beforeSaving().then(() => send(ctx, reply));
  }
  const saving = session?.save();
  return saving ? saving.then(() => write(ctx, reply)) : write(ctx, reply);
}

/** The session is saved after an error too. Should that fail, its own error is the answer. */
async function sendError(ctx: KernelContext, error: unknown, triesLeft = 1): Promise<void> {
  try {
    const reply = await replyToError(ctx, error, forward);
    const hasFinishers = ctx.exchange.finishers.length > 0;
    const sending = send(ctx, hasFinishers ? await finish(ctx, reply) : reply);
    if (sending) await sending;
  } catch (furtherError) {
    if (triesLeft > 0) return sendError(ctx, furtherError, triesLeft - 1);
    ctx.exchange.compiled.runtime.logger.error({ err: furtherError }, 'No response could be sent');
    ctx.res.destroy();
  }
}

async function releaseServices(ctx: KernelContext): Promise<void> {
  try {
    await ctx.exchange.compiled.runtime.services.release(ctx);
  } catch (error) {
    logFailure(ctx, error);
  }
}

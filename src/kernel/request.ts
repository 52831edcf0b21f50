import type { IncomingMessage, ServerResponse } from 'node:http';
import type Koa from 'koa';
import { hasBody, readAction } from '../binding/body.js';
import { queryOf } from '../binding/query.js';
import { Refusal } from '../http/errors.js';
import { after, type Eventually } from '../http/eventually.js';
import { dropUntrustedValues } from '../http/proxy.js';
import { redirectTo } from '../http/redirects.js';
import { contentTypes, isRead, isWholeAnswer, methodOf, Reply, settle } from '../http/reply.js';
import { write } from '../http/write.js';
import { compose } from '../packages.cjs';
import { answerPreflight, preflightMethod } from '../security/cross-site.js';
import { basicUser } from '../servlet/login.js';
import { dispatch, recover, type Outcome } from './dispatch.js';
import { logRequest } from './explanation.js';
import { logFailure } from './failure.js';
import { locate, notFound } from './location.js';
import { KernelExchange, type KernelContext, type CompiledModel } from './compiled-model.js';

/**
 * A request's whole way: canonical path, session, middleware, user, route, and then `dispatch`
 * for guards, filters, body, validation, handler and result. Never rejects.
 */
export async function handleRequest(
  koa: Koa,
  compiled: CompiledModel,
  req: IncomingMessage,
  res: ServerResponse,
): Promise<void> {
  const ctx = createContext(koa, compiled, req, res);
  const { exchange } = ctx;
  const { sessions, logger } = compiled.runtime;
  const startedAt = logger.isLevelEnabled('debug') ? performance.now() : undefined;
  compiled.traffic.enter();

  try {
    locate(ctx);
    const loading = sessions.load(ctx, compiled.sessionPolicy);
    if (loading) await loading;
    const outcome = koa.middleware.length > 0 ? throughMiddleware(ctx) : answer(ctx);
    const sending = send(ctx, outcome instanceof Promise ? await outcome : outcome);
    if (sending) await sending;
  } catch (error) {
    await sendError(ctx, error);
  }

  if (startedAt !== undefined) logRequest(ctx, startedAt);
  if (exchange.instances) await releaseServices(ctx);
  exchange.isOver = true;
  exchange.onOver?.();
  compiled.traffic.leave();
}

function createContext(
  koa: Koa,
  compiled: CompiledModel,
  req: IncomingMessage,
  res: ServerResponse,
): KernelContext {
  if (koa.proxy) dropUntrustedValues(req.headers, koa.maxIpsCount);
  const ctx = koa.createContext(req, res);
  ctx.exchange = new KernelExchange(compiled);
  ctx.params = {};
  res.statusCode = 404;
  return ctx as KernelContext;
}

const composed = new WeakMap<Koa, { length: number; run: ReturnType<typeof compose> }>();

/** Middleware sees Foyer's refusals as responses. What handlers throw reaches it, as in Koa. */
async function throughMiddleware(ctx: KernelContext): Promise<undefined> {
  const { middleware } = ctx.app;
  let chain = composed.get(ctx.app);
  // `app.koa.use()` may add more after the start.
  if (chain?.length !== middleware.length) {
    chain = { length: middleware.length, run: compose(middleware) as ReturnType<typeof compose> };
    composed.set(ctx.app, chain);
  }
  await chain.run(ctx, async () => {
    try {
      if (ctx.req.url !== ctx.exchange.clientUrl) locate(ctx);
      const outcome = answer(ctx);
      settle(ctx, outcome instanceof Promise ? await outcome : outcome);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await recover(ctx, error);
      await finishPage(ctx, undefined);
    }
  });
  return undefined;
}

function answer(ctx: KernelContext): Outcome {
  const { exchange } = ctx;
  if (exchange.isOutside) throw notFound();
  if (exchange.path === '') {
    if (isRead(ctx.method)) return void redirectTo(ctx, `${ctx.contextPath}/${ctx.search}`);
    exchange.path = '/';
  }
  const identifying = identify(ctx);
  return identifying ? identifying.then(() => route(ctx)) : route(ctx);
}

/** Asks the option `identify`, and then BASIC credentials. */
function identify(ctx: KernelContext): Promise<void> | void {
  const { exchange } = ctx;
  const { runtime, model, users } = exchange.compiled;
  const { options } = runtime.project;
  const asksBasic = users && model.settings.login?.value.method === 'BASIC';
  if (!options.identify && !asksBasic) return;

  let identified = options.identify?.(ctx);
  if (asksBasic) identified = after(identified, (user) => user ?? basicUser(ctx, users));
  return after(identified, (user) => {
    exchange.identified = user || undefined;
  });
}

function route(ctx: KernelContext): Outcome {
  const { compiled, path } = ctx.exchange;
  if (!compiled.resolver.usesAction(path)) return routeBy(ctx, undefined);
  return after(actionOf(ctx), (action) => routeBy(ctx, action || undefined));
}

/** The `action` of the query, or else of the form. */
function actionOf(ctx: KernelContext): Eventually<string | undefined> {
  const [inQuery] = [queryOf(ctx).action].flat();
  return inQuery || (hasBody(ctx) ? readAction(ctx) : undefined);
}

function routeBy(ctx: KernelContext, action: string | undefined): Outcome {
  const { exchange } = ctx;
  const { path, compiled } = exchange;
  const askedAbout = preflightMethod(ctx);
  if (askedAbout !== undefined) {
    const { route: target } = compiled.resolver.resolve({ method: askedAbout, path, action });
    if (answerPreflight(ctx, target?.handler?.crossOrigins ?? [])) return undefined;
  }

  const found = compiled.resolver.resolve({ method: methodOf(ctx), path, action });
  exchange.inject = compiled.pages?.plan(ctx, found.spellings);
  const outcome = dispatch(ctx, found, 'client');
  if (!exchange.inject && !compiled.encodeText) return outcome;
  return after(outcome, (reply) => finishPage(ctx, reply));
}

/** Gives an answer the charset and the tags that configuration asks for. */
function finishPage(ctx: KernelContext, reply: Reply | undefined): Outcome {
  const { inject, compiled } = ctx.exchange;
  if (inject?.inText && !compiled.encodeText && reply?.type === contentTypes.html) {
    const isText = typeof reply.body === 'string' && isWholeAnswer(ctx, reply);
    if (isText) return new Reply(reply.type, inject.inText(reply.body));
  }
  settle(ctx, reply);
  if (ctx.headerSent) return undefined;
  compiled.encodeText?.(ctx);
  return inject?.onContext(ctx).then(() => undefined);
}

function send(ctx: KernelContext, reply: Reply | undefined): Eventually<void> {
  const { session } = ctx.exchange;
  const saving = session?.save();
  return saving ? saving.then(() => write(ctx, reply)) : write(ctx, reply);
}

/** The session is saved after an error too. Should that fail, its own error is the answer. */
async function sendError(ctx: KernelContext, error: unknown, triesLeft = 1): Promise<void> {
  try {
    await recover(ctx, error);
    await finishPage(ctx, undefined);
    await send(ctx, undefined);
  } catch (furtherError) {
    if (triesLeft > 0) return sendError(ctx, furtherError, triesLeft - 1);
    ctx.exchange.compiled.runtime.logger.error({ err: furtherError }, 'No answer could be sent');
    ctx.res.destroy();
  }
}

async function releaseServices(ctx: KernelContext): Promise<void> {
  try {
    await ctx.exchange.compiled.runtime.project.services.release(ctx);
  } catch (error) {
    logFailure(ctx, error);
  }
}

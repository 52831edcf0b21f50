import { join } from 'node:path';
import { Refusal } from '../http/errors.js';
import { isThenable, type Eventually } from '../http/eventually.js';
import { noRoute, type Step } from '../http/exchange.js';
import { redirectTo } from '../http/redirects.js';
import { methodOf, settle, type Reply } from '../http/reply.js';
import { compose } from '../packages.cjs';
import { encodePath } from '../routing/canonical-path.js';
import type { Resolution } from '../routing/resolution.js';
import { enforce } from './controls.js';
import type { Approach } from '../routing/control-lookup.js';
import { answerTo, Forward, type Answer } from './answers.js';
import { clearAnswer, errorAnswer, plainAnswer, remedyFor } from './error-answers.js';
import { describeFailure, logFailure, stateOf } from './failure.js';
import { notFound, relocate } from './location.js';
import type { CompiledRoute, KernelContext } from './compiled-model.js';

/** Nothing means that the answer is on the context. */
export type Outcome = Eventually<Reply | undefined>;

/** Guards, filters, dispatch rules, and then what was found: for a request and each forward. */
export function dispatch(ctx: KernelContext, found: Resolution, approach: Approach): Outcome {
  const { exchange } = ctx;
  const { compiled } = exchange;
  const route = found.kind === 'route' ? compiled.routes.get(found.route) : undefined;
  enter(ctx, found, route);

  exchange.guards = compiled.guardsFor(found, methodOf(ctx), approach);
  // What a permitted request is forwarded to has no origins of its own unless it is a handler.
  const isChecked = route !== undefined || exchange.dispatcher === 'REQUEST';
  enforce(ctx, exchange.guards, isChecked ? (route?.allowedOrigins ?? []) : 'unchecked');

  const steps = stepsBefore(ctx, found);
  if (steps.length === 0) return perform(ctx, found, route);
  steps.push(async () => settle(ctx, await perform(ctx, found, route)));
  return compose(approach === 'error' ? steps : steps.map(answeringRefusals))(ctx).then(
    () => undefined,
  );
}

/** The filters around a step see its refusal as a response. */
function answeringRefusals(step: Step): Step {
  return async (ctx, next) => {
    try {
      await step(ctx, next);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      await recover(ctx as KernelContext, error);
    }
  };
}

function enter(ctx: KernelContext, found: Resolution, route: CompiledRoute | undefined): void {
  const { exchange } = ctx;
  exchange.found = found;
  exchange.isFoundAsGet = found.isFoundAsGet === true;
  exchange.servletPath = found.servletPath;
  exchange.pathInfo = found.pathInfo;
  if (found.kind === 'route') ctx.params = found.params;
  // A view that a handler forwards to still belongs to that handler's route.
  if (route || exchange.dispatcher === 'REQUEST') exchange.route = route?.info ?? noRoute;
  if (route) exchange.bodySettings = route.bodySettings;
}

function stepsBefore(ctx: KernelContext, found: Resolution): Step[] {
  const { compiled, dispatcher } = ctx.exchange;
  const steps: Step[] = [];
  if (found.route?.builtIn === 'form-login') return steps;
  for (const { filter } of compiled.filtersFor(found, dispatcher)) {
    const step = compiled.filters.get(filter);
    if (step) steps.push(step);
  }
  const rule = dispatcher === 'ERROR' ? undefined : compiled.ruleFor?.(ctx, found.spellings);
  if (rule) steps.push(rule);
  return steps;
}

function perform(ctx: KernelContext, found: Resolution, route: CompiledRoute | undefined): Outcome {
  if (route) {
    const result = route.run(ctx);
    if (!isThenable(result)) return conclude(ctx, result, found);
    return Promise.resolve(result).then((value) => conclude(ctx, value, found));
  }
  const { renderer } = ctx.exchange.compiled;
  switch (found.kind) {
    case 'view':
      return renderer.render(ctx, found.view, ctx.state);
    case 'file':
      return sendFile(ctx, found.servletPath);
    case 'router':
      return askRouters(ctx);
    case 'folder':
      return void redirectTo(
        ctx,
        `${ctx.contextPath}${encodePath(found.servletPath)}/${ctx.search}`,
      );
    case 'wrong-method':
      ctx.set('Allow', found.allowed.join(', '));
      if (ctx.method !== 'OPTIONS') throw new Refusal(405, `${ctx.method} is not allowed here.`);
      ctx.status = 204;
      return undefined;
    default:
      throw notFound();
  }
}

async function sendFile(ctx: KernelContext, path: string): Promise<undefined> {
  const { model, runtime } = ctx.exchange.compiled;
  const { serveFile } = await import('../files/serve.js');
  await serveFile(ctx, join(runtime.project.root, 'public'), path, model.mimeTypes);
  return undefined;
}

async function askRouters(ctx: KernelContext): Promise<undefined> {
  const isTaken = await ctx.exchange.compiled.runtime.project.routers.answer(ctx);
  if (!isTaken && ctx.body === undefined && ctx.status === 404) throw notFound();
  return undefined;
}

/** Answers with what a handler returned, following a forward. */
export function conclude(ctx: KernelContext, result: unknown, found?: Resolution): Outcome {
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

/** Answers an error, on the context. If the page for it fails too, a plain one stands in. */
export async function recover(ctx: KernelContext, error: unknown): Promise<undefined> {
  const failure = describeFailure(ctx, error);
  // The only such refusal is for an outage of the session store, which is logged as it begins.
  if (failure.status >= 500 && !(error instanceof Refusal)) logFailure(ctx, error);
  if (ctx.headerSent) {
    // Only a broken connection can still tell the client that the answer is not whole.
    if (!ctx.res.writableEnded) ctx.res.destroy();
    return undefined;
  }

  try {
    clearAnswer(ctx, failure);
    const remedy = remedyFor(ctx, failure);
    if (remedy === false) Object.assign(ctx.state, stateOf(failure));
    await showErrorAnswer(ctx, remedy === false ? await errorAnswer(ctx, failure) : remedy);
  } catch (pageError) {
    // The request itself may be at fault, as with a Host to which no redirect can be made.
    const isBadRequest = pageError instanceof Refusal && pageError.status === 400;
    if (!isBadRequest) logFailure(ctx, pageError);
    const shown = isBadRequest && failure.status < 500 ? describeFailure(ctx, pageError) : failure;
    clearAnswer(ctx, { ...shown, isDeliberate: false });
    settle(ctx, await plainAnswer(ctx, shown));
  }
  return undefined;
}

/** A forward keeps the error's status, unless its target redirects. */
async function showErrorAnswer(ctx: KernelContext, answer: Answer): Promise<void> {
  if (!(answer instanceof Forward)) return settle(ctx, answer);
  const { status } = ctx;
  ctx.exchange.forwards = 0;
  settle(ctx, await forward(ctx, answer.target, 'error'));
  if (ctx.status < 300) ctx.status = status;
}

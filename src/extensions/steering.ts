// How an extension steers a request.
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import { settle } from '../http/reply.js';
import { holdsForEvents, inOrderOfChecking } from '../model/controls.js';
import type { Call } from '../model/handlers.js';
import { publicPathOf } from '../model/settings.js';
import { belowContext, canonicalize } from '../routing/canonical-path.js';
import { actionIn } from '../routing/resolution.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { passGuards } from '../kernel/controls.js';
import { notFound } from '../kernel/location.js';
import { conclude, forward, runHandler } from '../kernel/request.js';

/**
 * Runs a method like a handler: its guards, the body, its validation, then the method itself,
 * whose result it resolves to. `prepare` sees the instance just before the call.
 */
export async function callMethod(
  request: RequestContext,
  call: Call,
  prepare?: (instance: object) => void,
): Promise<unknown> {
  const ctx = request as KernelContext;
  const handler = ctx.exchange.compiled.calls.get(call);
  if (!handler) throw new Error(`${call.handler.name} is not among the model's calls.`);
  const ofPaths = (ctx.exchange.controls ?? []).filter(({ kind, path }) => path && !kind.isGuard);
  const controls = inOrderOfChecking([...ofPaths, ...call.controls]);
  await passGuards(ctx, controls, call.handler.crossOrigins);
  const provide = async (): Promise<object> => {
    const instance = await handler.provide(ctx);
    prepare?.(instance);
    return instance;
  };
  return runHandler(ctx, { ...handler, provide, keepsResult: true }, controls);
}

/** Dispatches to a target below the context path, under every guard that a client would meet. */
export async function forwardAsClient(ctx: RequestContext, target: string): Promise<void> {
  settle(ctx, await forward(ctx as KernelContext, target, 'client'));
}

/** Answers, on the context, as if a handler had returned `result`. */
export async function answerWith(ctx: RequestContext, result: unknown): Promise<void> {
  settle(ctx, await conclude(ctx as KernelContext, result));
}

/**
 * Throws the `Refusal` that a GET of this URL (encoded, after `ctx.contextPath`) would get from
 * its guards, or a 404 if nothing is there. Otherwise gives the spellings of its path.
 */
export async function admitTo(request: RequestContext, url: string): Promise<readonly string[]> {
  const ctx = request as KernelContext;
  const { model, resolver, controlsFor } = ctx.exchange.compiled;
  const target = canonicalize(url);
  const path = belowContext(target.path, publicPathOf(model.settings));
  if (path === undefined) throw notFound();

  const lookup = { method: 'GET', path: path || '/', action: actionIn(target.search) };
  let found = resolver.resolve(lookup);
  // A form that is shown again has the address to which it was posted.
  if (found.kind === 'wrong-method') found = resolver.resolve({ ...lookup, method: 'POST' });
  const controls = controlsFor(found, 'GET', 'client').filter(holdsForEvents);
  ctx.exchange.controls = [...(ctx.exchange.controls ?? []), ...controls];
  // A policy of the page decides by the page's parameters.
  if (found.kind === 'route') ctx.params = found.params;
  await passGuards(ctx, controls, 'unchecked');
  if (['route', 'view', 'file', 'router'].includes(found.kind)) return found.spellings;
  throw new Refusal(404, 'The page that this event names does not exist.');
}

/** Where to go after login. It is kept without the proxy's prefix, which a reload may change. */
export function returnAfterLogin(request: RequestContext, pageUrl: string): void {
  const { proxyPrefix } = (request as KernelContext).exchange.compiled;
  request.openSession().rememberUrl(proxyPrefix?.remove(pageUrl) ?? pageUrl);
}

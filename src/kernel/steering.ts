import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import { settle } from '../http/reply.js';
import type { CompiledCall, Site } from '../http/site.js';
import type { Call } from '../model/handlers.js';
import { belowContext, canonicalize } from '../routing/canonical-path.js';
import { actionIn } from '../routing/resolution.js';
import { enforce } from './controls.js';
import type { CheckedModel } from '../startup/check-model.js';
import { conclude, forward } from './dispatch.js';
import { compileInvocation, type Provider } from './invocation.js';
import { notFound } from './location.js';
import type { KernelContext } from './compiled-model.js';

/** Lets dispatch rules and page events call methods, forward and ask about guards. */
export function createSite(checked: CheckedModel, beans: ReadonlyMap<Call, Provider>): Site {
  return {
    compileCall: (call) => compileCall(call, checked, beans),
    async forward(ctx, target) {
      settle(ctx, await forward(ctx as KernelContext, target, 'client'));
    },
    async answer(ctx, result) {
      settle(ctx, await conclude(ctx as KernelContext, result));
    },
    admit: (ctx, url) => admit(ctx as KernelContext, url),
  };
}

function compileCall(
  call: Call,
  { validations }: CheckedModel,
  beans: ReadonlyMap<Call, Provider>,
): CompiledCall {
  const provide = beans.get(call);
  if (!provide) throw new Error(`${call.handler.name} is not among the model's calls.`);
  const invoke = compileInvocation(call.handler, validations.get(call));
  return async (ctx, prepare) => {
    enforce(ctx, call.guards, call.handler.crossOrigins);
    return invoke(ctx, async (same: RequestContext) => {
      const instance = await provide(same);
      await prepare?.(instance);
      return instance;
    });
  };
}

function admit(ctx: KernelContext, url: string): readonly string[] {
  const { contextPath, resolver, guardsFor } = ctx.exchange.compiled;
  const target = canonicalize(url);
  const path = belowContext(target.path, contextPath);
  if (path === undefined) throw notFound();

  const lookup = { method: 'GET', path: path || '/', action: actionIn(target.search) };
  let found = resolver.resolve(lookup);
  // A form that is shown again has the address to which it was posted.
  if (found.kind === 'wrong-method') found = resolver.resolve({ ...lookup, method: 'POST' });
  enforce(ctx, guardsFor(found, 'GET', 'client'), 'unchecked');
  if (['route', 'view', 'file', 'router'].includes(found.kind)) return found.spellings;
  throw new Refusal(404, 'The page that this event names does not exist.');
}

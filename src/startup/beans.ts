import type { Services } from '../container/services.js';
import { scopeOf } from '../decorators/services.js';
import type { Scope } from '../http/context.js';
import { after, type Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import type { Provider } from '../kernel/compiled-model.js';
import type { Call } from '../model/handlers.js';
import { simpleName } from '../model/layering/class-names.js';

/** Finds or builds the instance on which an extension calls a method. */
export async function beanProvider(call: Call, services: Services): Promise<Provider> {
  const { scope, variable, className } = call;
  const { type, isStatic } = call.handler;
  if (isStatic) return () => type;

  // A service that is named in its own scope is the very instance that handlers are given.
  const isService =
    simpleName(variable) === simpleName(className) &&
    scopeOf(type) === (scope === 'application' ? 'singleton' : scope);
  const shared = isService ? await services.provider(type) : undefined;
  const build = services.builderOfBound(type);

  switch (scope) {
    case 'call':
      return build;
    case 'request':
      return keptIn((ctx) => ctx.state, call, shared ?? build);
    case 'application':
      return keptIn((ctx) => ctx.application, call, shared ?? (() => build()));
    case 'session':
      return shared ?? ((ctx) => sessionBean(ctx, call, build, services));
  }
}

function keptIn(
  scopeOfRequest: (ctx: RequestContext) => Scope,
  call: Call,
  build: Provider,
): Provider {
  return (ctx) => {
    const scope = scopeOfRequest(ctx);
    if (scope[call.variable] !== undefined) return checked(scope[call.variable], call);
    // Of two requests that build at once, the first to finish wins.
    return after(build(ctx), (instance) => checked((scope[call.variable] ??= instance), call));
  };
}

function checked(instance: unknown, { variable, scope, handler }: Call): object {
  if (typeof Object(instance)[handler.method] === 'function') return instance as object;
  throw new Error(`"${variable}" in ${scope} scope is no ${handler.type.name}. Use another var.`);
}

function sessionBean(
  ctx: RequestContext,
  call: Call,
  build: Provider,
  services: Services,
): Eventually<object> {
  const instances = (ctx.exchange.instances ??= new Map());
  const known = instances.get(call.variable);
  if (known) return known;
  const built = after(build(ctx), (instance) => {
    services.attach(ctx, call.variable, instance);
    return instance;
  });
  instances.set(call.variable, built);
  return built;
}

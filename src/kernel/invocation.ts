import { compileArguments } from '../binding/arguments.js';
import { hasBody, readBody } from '../binding/body.js';
import { after, type Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import type { Handler } from '../model/handlers.js';
import type { Validate } from '../validation/compile.js';

export type Provider = (ctx: RequestContext) => Eventually<object>;

/** Gives what the handler returned. */
export type Invocation = (ctx: RequestContext, provide: Provider) => unknown;

type Methods = Record<string, (...args: unknown[]) => unknown>;

const settled = Promise.resolve();

/** Body, validation, handler: the same for a route, a dispatch rule and a page event. */
export function compileInvocation(
  handler: Handler | undefined,
  validate: Validate | undefined,
): Invocation {
  const call = handler ? compileCall(handler) : () => 'success';

  function callWith(ctx: RequestContext, provide: Provider, form: object | undefined): unknown {
    const instance = provide(ctx);
    if (!(instance instanceof Promise)) return call(ctx, instance, form);
    return instance.then((built: object) => call(ctx, built, form));
  }

  function validateAndCall(ctx: RequestContext, provide: Provider): unknown {
    const form = validate?.(ctx);
    if (!(form instanceof Promise)) return callWith(ctx, provide, form);
    return form.then((valid: object | undefined) => callWith(ctx, provide, valid));
  }

  return (ctx, provide) => {
    // An error page must not stumble again over the body that caused the error.
    if (!hasBody(ctx) || ctx.exchange.dispatcher === 'ERROR') return validateAndCall(ctx, provide);
    // Node hands over a body that came with its headers before this goes on.
    return settled.then(() => after(readBody(ctx), () => validateAndCall(ctx, provide)));
  };
}

function compileCall(
  handler: Handler,
): (ctx: RequestContext, instance: object, form: object | undefined) => unknown {
  const { method, validateMethod } = handler;
  const argumentsFor = compileArguments(handler.arguments);
  return (ctx, instance, form) => {
    const methods = instance as Methods;
    const args = argumentsFor(ctx, form);
    if (validateMethod === undefined) return methods[method]?.(...args);
    return after(methods[validateMethod]?.(...args), (verdict) => {
      const passes = verdict === undefined || verdict === 'success';
      return passes ? methods[method]?.(...args) : verdict;
    });
  };
}

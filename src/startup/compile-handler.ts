import { compileArguments } from '../binding/arguments.js';
import type { Services } from '../container/services.js';
import { after } from '../http/eventually.js';
import type { CompiledHandler } from '../kernel/compiled-model.js';
import { hasOwnArguments, type Handler } from '../model/handlers.js';

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** A route without a handler goes to its outcome `success`. */
export async function compileCall(
  handler: Handler | undefined,
  services: Services,
): Promise<CompiledHandler['call']> {
  if (!handler) return () => 'success';
  if (hasOwnArguments(handler)) {
    const { compileWithOwnArguments } = await import('./own-arguments.js');
    const resolveAll = await compileWithOwnArguments(handler.arguments, services);
    return async (ctx, instance, form) => invoke(handler, instance, await resolveAll(ctx, form));
  }
  const argumentsFor = compileArguments(handler.arguments);
  return (ctx, instance, form) => invoke(handler, instance, argumentsFor(ctx, form));
}

function invoke({ method, validateMethod }: Handler, instance: object, args: unknown[]): unknown {
  const methods = instance as Methods;
  if (validateMethod === undefined) return methods[method]?.(...args);
  return after(methods[validateMethod]?.(...args), (verdict) => {
    const passes = verdict === undefined || verdict === 'success';
    return passes ? methods[method]?.(...args) : verdict;
  });
}

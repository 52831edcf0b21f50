import { compileArguments } from '../binding/arguments.js';
import { after } from '../http/eventually.js';
import type { CompiledHandler } from '../kernel/compiled-model.js';
import type { Handler } from '../model/handlers.js';

type Methods = Record<string, (...args: unknown[]) => unknown>;

/** A route without a handler goes to its outcome `success`. */
export function compileCall(handler: Handler | undefined): CompiledHandler['call'] {
  if (!handler) return () => 'success';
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

import type { Context } from '../http/context.js';
import type { Class } from '../model/classes.js';
import { callSiteOf } from './call-site.js';
import { recordFor } from './records.js';

/**
 * Creates your own parameter decorator, to be written as `@Name` or `@Name()`. Pass a function of
 * the context, or a class with `resolve(ctx)`, which can take services. It may be async, and runs
 * after the guards and validation.
 */
export function argument(
  source: ((ctx: Context) => unknown) | Class<{ resolve(ctx: Context): unknown }>,
): ParameterDecorator & (() => ParameterDecorator) {
  const site = callSiteOf(argument);
  function decorate(target?: object, member?: string | symbol, index = 0): unknown {
    if (target === undefined) return decorate;
    if (typeof target !== 'object' && typeof target !== 'function') {
      throw new TypeError(
        'A decorator from argument() takes no values. To give it some, write a function: (name) => argument((ctx) => …).',
      );
    }

    recordFor(target, member).arguments.set(index, { kind: 'own', source, site });
    return undefined;
  }
  return decorate as ParameterDecorator & (() => ParameterDecorator);
}

import type { Context } from '../http/context.js';
import type { Class } from '../model/classes.js';
import { callSiteOf } from './call-site.js';
import { recordFor } from './records.js';

/**
 * Makes a parameter decorator, which is written `@Name` or `@Name()`. The parameter gets what the
 * function gives, or `resolve(ctx)` of the class, which may take services. Either may be async,
 * and runs after the guards and validation.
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

// The parameters whose decorators an application made with `argument()`.
import { compileArguments } from '../binding/arguments.js';
import type { Need, Services } from '../container/services.js';
import { checkHasMethod } from '../controls/class-controls.js';
import type { Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import { throwIfAbandoned } from '../kernel/controls.js';
import { callIfPresent } from '../model/classes.js';
import type { Argument, Handler, OwnArgument } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';

type Resolve = (ctx: RequestContext) => unknown;

export type ArgumentsFor = (ctx: RequestContext, form: unknown) => Eventually<unknown[]>;

/** Checks the classes given to `argument()`, which the container will have to build. */
export function checkOwnArguments(handlers: readonly Handler[], problems: Problems): Need[] {
  const needs = handlers
    .flatMap((handler) => handler.arguments)
    .flatMap((argument) =>
      argument.kind === 'own' && argument.type
        ? { type: argument.type, origin: argument.origin, isForRequest: true }
        : [],
    );
  checkHasMethod(needs, 'resolve', 'ctx', problems);
  return needs;
}

/** Foyer's own arguments come first, so that a malformed `@Param` is refused before any look-up. */
export async function compileWithOwnArguments(
  args: readonly Argument[],
  services: Services,
): Promise<ArgumentsFor> {
  const builtInFor = compileArguments(args);
  const resolvers = new Map<number, Resolve>();
  for (const [index, argument] of args.entries()) {
    if (argument.kind === 'own') resolvers.set(index, await resolverOf(argument, services));
  }

  return async (ctx, form) => {
    const values = builtInFor(ctx, form);
    for (const [index, resolve] of resolvers) {
      values[index] = await resolve(ctx);
      throwIfAbandoned(ctx);
    }
    return values;
  };
}

async function resolverOf({ type, resolve }: OwnArgument, services: Services): Promise<Resolve> {
  if (!type) return resolve as Resolve;
  const provide = await services.provider(type);
  return async (ctx) => callIfPresent(await provide(ctx), 'resolve', ctx);
}

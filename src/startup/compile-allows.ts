import type { RequestContext } from '../http/exchange.js';
import type { Lookups } from '../kernel/compiled-model.js';
import { admits, type Control } from '../model/controls.js';
import { controlsOverRoute } from '../routing/whole-route.js';

/** For `it.allows`: whether the user would get into a route, as far as can be told at once. */
export function compileAllows({
  model,
  controlsFor,
}: Lookups): (ctx: RequestContext, routeId: string) => boolean {
  const waysById = new Map<string, readonly (readonly Control[])[]>();

  function waysTo(id: string): readonly (readonly Control[])[] {
    const routes = model.routes.filter((route) => route.id === id);
    const ways = [...new Set(routes.flatMap((one) => controlsOverRoute(one, model, controlsFor)))];
    if (ways.length > 0) waysById.set(id, ways);
    return ways;
  }

  return (ctx, id) =>
    (waysById.get(id) ?? waysTo(id)).some((controls) => admits(controls, () => ctx.user));
}

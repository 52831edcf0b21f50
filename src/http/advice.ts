import type { RequestContext } from './exchange.js';

const given = new WeakMap<object, Set<string>>();

/**
 * Warns of a mistake that only a request can show, once for each route. The advice must hold
 * nothing that a client chose, or a client could fill the memory.
 */
export function adviseOnce(ctx: RequestContext, advice: string): void {
  const route = ctx.exchange.route.id;
  const message = route === '' ? advice : `${route}: ${advice}`;
  const said = given.get(ctx.app) ?? new Set<string>();
  if (said.has(message)) return;
  given.set(ctx.app, said.add(message));
  // Middleware may have put something of its own into `ctx.log`.
  ctx.log?.warn?.({ route }, message);
}

import type Koa from 'koa';
import { adviseOnce } from '../http/advice.js';
import type { Step } from '../http/exchange.js';
import { isMountPoint } from '../http/mounting.js';
import { ignoresItsPath } from '../model/routes.js';
import { compose } from '../packages.cjs';
import type { Resolution } from '../routing/resolution.js';
import type { KernelContext } from './compiled-model.js';

const composed = new WeakMap<Koa, { length: number; run: Step }>();

export function hasMiddleware({ middleware }: Koa): boolean {
  return middleware.length > 1 || !middleware.every(isMountPoint);
}

/** All of an application's middleware as one step. */
export function middlewareOf(koa: Koa): Step {
  const { middleware } = koa;
  let chain = composed.get(koa);
  // `app.koa.use()` may add more after the start.
  if (chain?.length !== middleware.length) {
    const run = compose(middleware.filter((step) => !isMountPoint(step))) as Step;
    chain = { length: middleware.length, run };
    composed.set(koa, chain);
  }
  return chain.run;
}

/**
 * For middleware that has ended without an answer. If it called `next()` as in Express, without
 * waiting, `rest` is still at work. If it caught an error, the answer is a 404, as in Koa.
 */
export async function catchUpWith(ctx: KernelContext, rest: Promise<void>): Promise<void> {
  // Of two settled promises, the first wins.
  const hasFailed = await Promise.race([rest, Promise.resolve()]).then(
    () => false,
    () => true,
  );
  if (!hasFailed) return rest;
  adviseOnce(
    ctx,
    'An error was lost in middleware. Write "await next()", and answer an error that you catch, or throw it again.',
  );
}

/** The filters before what was found, and then what extensions put there. */
export function stepsBefore(ctx: KernelContext, found: Resolution): Step[] {
  const { compiled, dispatcher } = ctx.exchange;
  const steps: Step[] = [];
  if (ignoresItsPath(found.route)) return steps;
  for (const { filter } of compiled.filtersFor(found, dispatcher)) {
    const step = compiled.filters.get(filter);
    if (step) steps.push(step);
  }
  for (const hooks of compiled.hooks) {
    const step = hooks.stepFor?.(ctx, found);
    if (step) steps.push(step);
  }
  return steps;
}

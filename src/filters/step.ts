import type { Step } from '../http/exchange.js';
import { forgetContent, isAnswered, settle } from '../http/reply.js';
import { Result } from '../http/results.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { conclude } from '../kernel/request.js';
import { callIfPresent } from '../model/classes.js';
import { checkFilterResult, unlessGivenError } from './habits.js';

/** A filter answers through the context, or by returning what a handler would. */
export function filterStep(instance: object): Step {
  return async (ctx, next) => {
    let rest: Promise<void> | undefined;
    let restIsOver = false;
    const runRest = (given?: unknown): Promise<void> => {
      rest = unlessGivenError(given, next).finally(() => (restIsOver = !(given instanceof Error)));
      rest.catch(() => undefined);
      return rest;
    };
    const result = await callIfPresent(instance, 'doFilter', ctx, runRest);
    // A filter ported from Java may call `next` without waiting for it, and `next(error)` stands.
    if (!restIsOver) await rest;
    checkFilterResult(ctx, instance, result, rest !== undefined);
    const answersInstead = !rest && result !== undefined && !isAnswered(ctx);
    if (!(result instanceof Result) && !answersInstead) return;
    if (rest) {
      forgetContent(ctx);
      // A filter that gives an error its own page keeps the error's status.
      if (ctx.status < 400) ctx.status = 200;
    }
    settle(ctx, await conclude(ctx as KernelContext, result));
  };
}

import { callSiteOf } from '../decorators/call-site.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import type { Context } from '../http/context.js';
import { forgetContent, isAnswered } from '../http/reply.js';
import { Result } from '../http/results.js';
import type { KernelContext } from '../kernel/compiled-model.js';
import { checkFilterResult, unlessGivenError } from '../filters/habits.js';
import { notFound } from '../kernel/location.js';
import { callIfPresent, type Class } from '../model/classes.js';
import { stages } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import { checkHasMethod, classElement, instancesFor, oncePerClass } from './class-controls.js';
import { decoratorForClass, readClassElement, type ClassControl } from './class-controls.js';
import type { ControlDefinition } from './definition.js';

/**
 * Runs the class's `doFilter(ctx, next)` around the handler, after validation. `next()` rejects
 * with whatever the handler throws. The class may take request services.
 */
export function Use(
  type: Class<{ doFilter(ctx: Context, next: () => Promise<void>): unknown }>,
): ClassOrMethodDecorator;
export function Use(...types: unknown[]): ClassOrMethodDecorator {
  return decoratorForClass('Use', callSiteOf(Use), types, useFilter);
}

function useFilter(type: Class, origin: Origin): ClassControl {
  return { kind: filter, stage: stages.handler, type, origin };
}

/** The filters that have run in one request. */
class FiltersRun extends Set<Class> {}

export const filter: ControlDefinition<ClassControl> = {
  isGuard: false,
  statuses: [],
  describe: ({ type }) => `filter ${type.name}`,
  implies: (one, other) => one.type === other.type,
  combine: oncePerClass,

  elements: { filter: classElement },
  read: (holder) => holder.all('filter').flatMap((one) => readClassElement(one, filter, useFilter)),
  classesOf: ({ type }) => [type],
  check: (controls, _lookups, problems) =>
    checkHasMethod(controls, 'doFilter', 'ctx, next', problems),

  async start(controls, runtime) {
    const providerOf = await instancesFor(controls, runtime);
    return {
      async around(ctx, control, next) {
        const run = ctx.exchange.keep(FiltersRun);
        // The view to which a handler forwards is a part of the same work.
        if (ctx.exchange.found?.kind === 'view' && run.has(control.type)) return next(ctx);
        run.add(control.type);
        return runFilter(await providerOf(control)(ctx), ctx, () => next(ctx));
      },
    };
  },
};

/** Gives the filter's own answer if it has one, and otherwise the handler's. */
async function runFilter(
  instance: object,
  ctx: KernelContext,
  next: () => Promise<unknown>,
): Promise<unknown> {
  let handling: Promise<unknown> | undefined;
  let isOver = false;
  const own = await callIfPresent(instance, 'doFilter', ctx, (given?: unknown) => {
    handling = unlessGivenError(given, next).finally(() => (isOver = true));
    const waiting = handling.then(() => undefined);
    waiting.catch(() => undefined);
    return waiting;
  });

  if (!handling) {
    checkFilterResult(ctx, instance, own, false);
    if (own === undefined && !isAnswered(ctx)) throw notFound();
    return own;
  }
  // A filter ported from Java may call `next` without waiting for it.
  if (!isOver) await handling;
  if (own instanceof Result) {
    forgetContent(ctx);
    ctx.status = 200;
    return own;
  }
  let answer: unknown;
  try {
    answer = await handling;
  } catch (error) {
    // A filter that caught the error, say to roll back, and gave no answer has not dealt with it.
    if (own === undefined && !hasAnswerForError(ctx)) throw error;
    return own;
  }
  checkFilterResult(ctx, instance, own, true);
  return answer;
}

function hasAnswerForError(ctx: KernelContext): boolean {
  return isAnswered(ctx) && (ctx.body !== undefined || ctx.status >= 300);
}

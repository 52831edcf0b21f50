import { keepPrivate } from '../http/caching.js';
import { after, type Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import type { Failure } from '../http/failure.js';
import { dropIdleStatus } from '../http/koa-response.js';
import { handOver } from '../http/reply.js';
import { discard } from '../http/streams.js';
import { stages, type Control, type Stage } from '../model/controls.js';
import { checkCrossSite, type AllowedOrigins } from '../security/cross-site.js';
import { answerTo, Forward } from './answers.js';
import type { ControlStep, KernelContext } from './compiled-model.js';

/** Runs a stage that comes before the route is known. */
export function passPathControls(ctx: KernelContext, stage: Stage): Eventually<void> {
  const { compiled, path } = ctx.exchange;
  if (compiled.controlsOnPath) return runChecks(ctx, compiled.controlsOnPath(path), stage, stage);
}

/** Throws the first refusal of the stages before filters. `controls` are in order of checking. */
export function passGuards(
  ctx: KernelContext,
  controls: readonly Control[],
  origins: AllowedOrigins | 'unchecked',
): Eventually<void> {
  if (controls.length === 0) return checkOrigin(ctx, origins);
  if (controls.some(({ kind }) => kind.needsUser)) keepPrivate(ctx.res);
  return after(runChecks(ctx, controls, stages.receipt, stages.connection), () => {
    checkOrigin(ctx, origins);
    return runChecks(ctx, controls, stages.admission, stages.preparation);
  });
}

function checkOrigin(ctx: KernelContext, origins: AllowedOrigins | 'unchecked'): void {
  if (origins !== 'unchecked') checkCrossSite(ctx, origins);
}

function runChecks(
  ctx: KernelContext,
  controls: readonly Control[],
  first: Stage,
  last: Stage,
): Eventually<void> {
  for (const control of controls) {
    if (control.stage < first || control.stage > last) continue;
    const checking = stepOf(ctx, control).check?.(ctx, control);
    if (!checking) continue;
    const rest = controls.slice(controls.indexOf(control) + 1);
    return checking.then(() => runChecks(ctx, rest, first, last));
  }
}

/** Whether any control has its turn after the body is read. */
export function hasInnerControls(controls: readonly Control[]): boolean {
  return (controls.at(-1)?.stage ?? stages.receipt) >= stages.body;
}

type Work = (ctx: KernelContext) => unknown;

/**
 * Runs the checks of one stage, and then `inner` inside the controls that wrap it. `show` gets
 * each result before the next control outside does.
 */
export function runAround(
  ctx: KernelContext,
  controls: readonly Control[],
  stage: Stage,
  inner: Work,
  show?: (ctx: KernelContext, result: unknown) => unknown,
): unknown {
  const wrapping = controls.filter((one) => one.stage === stage && stepOf(ctx, one).around);
  const outermost = wrapping.reduceRight((work: Work, control): Work => {
    async function next(lent: KernelContext): Promise<unknown> {
      throwIfAbandoned(lent);
      dropIdleStatus(lent.response);
      const result = await work(lent);
      throwIfAbandoned(lent, result);
      return show ? show(lent, result) : result;
    }
    return (given) => stepOf(ctx, control).around?.(given, control, next);
  }, inner);
  return after(runChecks(ctx, controls, stage, stage), () => outermost(ctx));
}

/** After a timeout nothing more begins, and a filter learns that the work was in vain. */
export function throwIfAbandoned({ exchange }: RequestContext, lateResult?: unknown): void {
  if (!exchange.abandonment) return;
  discard(lateResult);
  throw exchange.abandonment;
}

/** Puts a handler's answer where a filter can see it. A forward waits until the filters are done. */
export async function showResult(ctx: KernelContext, result: unknown): Promise<Forward | void> {
  const answer = await answerTo(ctx, result, ctx.exchange.found?.route);
  return answer instanceof Forward ? answer : handOver(ctx, answer);
}

/** For what is no handler, such as a page or a file below a `<path>`. */
export function withinControls(
  ctx: KernelContext,
  controls: readonly Control[],
  work: Work,
): unknown {
  return runAround(ctx, controls, stages.body, (lent) =>
    runAround(lent, controls, stages.handler, work, showResult),
  );
}

export function tellControlsOf(ctx: KernelContext, failure: Failure): void {
  const { controls = [], compiled, path } = ctx.exchange;
  const ofRoute = controls.filter((control) => !control.path);
  for (const control of [...ofRoute, ...(compiled.controlsOnPath?.(path) ?? [])]) {
    stepOf(ctx, control).onError?.(ctx, control, failure);
  }
}

function stepOf(ctx: KernelContext, { kind }: Control): ControlStep {
  const step = ctx.exchange.compiled.controlSteps.get(kind);
  if (!step) throw new Error('A control is missing from controls/list.ts.');
  return step;
}

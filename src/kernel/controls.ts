import { keepPrivate } from '../http/caching.js';
import { after, type Eventually } from '../http/eventually.js';
import { stages, type Control, type Stage } from '../model/controls.js';
import { checkCrossSite, type AllowedOrigins } from '../security/cross-site.js';
import type { ControlStep, KernelContext } from './compiled-model.js';

/** Throws the first refusal of the stages before filters. `controls` are in order of checking. */
export function passGuards(
  ctx: KernelContext,
  controls: readonly Control[],
  origins: AllowedOrigins | 'unchecked',
): Eventually<void> {
  if (controls.length === 0) return checkOrigin(ctx, origins);
  if (controls.some(({ kind }) => kind.needsUser)) keepPrivate(ctx.res);
  return after(runChecks(ctx, controls, stages.availability, stages.connection), () => {
    checkOrigin(ctx, origins);
    return runChecks(ctx, controls, stages.admission, stages.preparation);
  });
}

function checkOrigin(ctx: KernelContext, origins: AllowedOrigins | 'unchecked'): void {
  if (origins !== 'unchecked') checkCrossSite(ctx, origins);
}

export function runChecks(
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

/** Runs the checks of one stage, and then `inner` inside the controls that wrap it. */
export function runAround(
  ctx: KernelContext,
  controls: readonly Control[],
  stage: Stage,
  inner: () => unknown,
): unknown {
  const ofStage = controls.filter((control) => control.stage === stage);
  function enter(index: number): unknown {
    const control = ofStage[index];
    if (!control) return inner();
    const step = stepOf(ctx, control);
    return step.around ? step.around(ctx, control, async () => enter(index + 1)) : enter(index + 1);
  }
  return after(runChecks(ctx, ofStage, stage, stage), () => enter(0));
}

function stepOf(ctx: KernelContext, { kind }: Control): ControlStep {
  const step = ctx.exchange.compiled.controlSteps.get(kind);
  if (!step) throw new Error('A control is missing from controls/list.ts.');
  return step;
}

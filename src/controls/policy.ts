import { callSiteOf } from '../decorators/call-site.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import type { Context } from '../http/context.js';
import { refusalFor } from './refusals.js';
import { callIfPresent, type Class } from '../model/classes.js';
import { stages } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import { checkHasMethod, classElement, instancesFor, oncePerClass } from './class-controls.js';
import { decoratorForClass, readClassElement, type ClassControl } from './class-controls.js';
import type { ControlDefinition } from './definition.js';

/**
 * Lets a request through only if the class's `allows(ctx)` returns `true`. Otherwise the response
 * is 401 without a user, and 403 with one. The class can take services.
 */
export function Policy(
  type: Class<{ allows(ctx: Context): boolean | Promise<boolean> }>,
): ClassOrMethodDecorator;
export function Policy(...types: unknown[]): ClassOrMethodDecorator {
  return decoratorForClass('Policy', callSiteOf(Policy), types, demandPolicy);
}

function demandPolicy(type: Class, origin: Origin): ClassControl {
  return { kind: policy, stage: stages.policy, type, origin };
}

export const policy: ControlDefinition<ClassControl> = {
  isGuard: true,
  needsUser: true,
  statuses: [401, 403],
  describe: ({ type }) => `policy ${type.name}`,
  implies: (one, other) => one.type === other.type,
  combine: oncePerClass,

  elements: { policy: classElement },
  read: (holder) =>
    holder.all('policy').flatMap((one) => readClassElement(one, policy, demandPolicy)),
  classesOf: ({ type }) => [type],
  check: (controls, _lookups, problems) => checkHasMethod(controls, 'allows', 'ctx', problems),

  async start(controls, runtime) {
    const providerOf = await instancesFor(controls, runtime);
    const explained = new Set<Class>();

    /** A record or a count reads like a yes, so the refusal would be a riddle. */
    function explainOnce({ type }: ClassControl, verdict: unknown): void {
      if (explained.has(type)) return;
      explained.add(type);
      const message = `${type.name}.allows() gave a value of type ${typeof verdict}, and only true allows a request`;
      runtime.logger.warn({ policy: type.name }, message);
    }

    return {
      async check(ctx, control) {
        const verdict = await callIfPresent(await providerOf(control)(ctx), 'allows', ctx);
        if (verdict === true) return;
        if (verdict) explainOnce(control, verdict);
        throw refusalFor(ctx.user);
      },
    };
  },
};

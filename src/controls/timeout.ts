import { callSiteOf } from '../decorators/call-site.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import { Refusal } from '../http/errors.js';
import type { ControlStep } from '../kernel/compiled-model.js';
import { stages } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import type { XmlElement } from '../xml/element.js';
import type { ValueType } from '../xml/values.js';
import { controlDecorator } from './decorator.js';
import type { ControlDefinition } from './definition.js';
import { changeBy } from './elements.js';
import { describeDuration, duration } from './quantities.js';
import { smallestOf, warnOfOutdone, type Bound } from './smallest-wins.js';

/**
 * Responds with 503 and aborts `ctx.signal` if the response has not begun this long after the body
 * was read. Write the duration with its unit, such as `'500ms'` or `'5s'`.
 */
export function Timeout(after: string): ClassOrMethodDecorator {
  return controlDecorator('Timeout', callSiteOf(Timeout), (given) =>
    timeoutOf(given.required('a duration', after, timerDuration), given.origin),
  );
}

/** Node fires a timer of more than 2^31 ms at once. */
const timerDuration: ValueType<number> = {
  parse: (text) => [duration.parse(text)].find((value = Infinity) => value < 2 ** 31),
  cure: `${duration.cure} The longest is 24d.`,
};

function timeoutOf(most: number | undefined, origin: Origin): Bound[] {
  return most === undefined
    ? []
    : [{ kind: timeout, stage: stages.body, of: 'time', most, origin }];
}

/** A forward does not start the clock again. */
class Clock {
  readonly startedAt = performance.now();
}

export const timeout: ControlDefinition<Bound> = {
  isGuard: false,
  statuses: [503],
  describe: ({ most }) => `timeout ${describeDuration(most)}`,
  combine: smallestOf,

  elements: { timeout: { attributes: ['after', 'remove'] } },
  read: (holder) => holder.all('timeout').map((one) => changeBy(one, timeout, () => read(one))),
  check: (controls, { model }, problems) => warnOfOutdone(controls, model, problems),

  async start(controls, { logger }): Promise<ControlStep<Bound>> {
    if (controls.length === 0) return {};
    const { LentContext } = await import('./lent-context.js');
    return {
      around(ctx, { most }, next) {
        const { exchange } = ctx;
        const { startedAt } = exchange.dispatcher === 'ERROR' ? new Clock() : exchange.keep(Clock);
        const lent = new LentContext(ctx);
        return new Promise((resolve, reject) => {
          const timer = setTimeout(giveUp, Math.max(1, startedAt + most - performance.now()));
          const handling = next(lent.ctx).finally(() => clearTimeout(timer));
          handling.then(resolve, reject);

          function giveUp(): void {
            if (ctx.headerSent) return;
            const fields = { method: ctx.method, path: exchange.path, route: exchange.route.id };
            logger.warn(fields, `The request timed out after ${describeDuration(most)}`);
            const refusal = new Refusal(503, 'The response took too long. Try again later.');
            lent.takeBack(refusal, handling);
            reject(refusal);
          }
        });
      },
    };
  },
};

function read(element: XmlElement): Bound[] {
  return timeoutOf(element.requiredAttribute('after', timerDuration)?.value, element.origin);
}

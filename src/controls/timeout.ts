import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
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
  demandParentheses('Timeout', [after]);
  return controlDecorator('Timeout', callSiteOf(Timeout), (given) =>
    timeoutOf(given.required('a duration', after, timerDuration), given.origin),
  );
}

/** Node fires a timer of more than 2^31 ms at once. */
const timerDuration: ValueType<number> = {
  parse(text) {
    const milliseconds = duration.parse(text);
    return milliseconds !== undefined && milliseconds < 2 ** 31 ? milliseconds : undefined;
  },
  cure: `${duration.cure} The longest is 24d.`,
};

function timeoutOf(most: number | undefined, origin: Origin): Bound[] {
  if (most === undefined) return [];
  return [{ kind: timeout, stage: stages.body, of: 'time', most, origin }];
}

export const timeout: ControlDefinition<Bound> = {
  isGuard: false,
  followsForwards: true,
  statuses: [503],
  describe: ({ most }) => `timeout ${describeDuration(most)}`,
  combine: smallestOf,

  elements: { timeout: { attributes: ['after', 'remove'] } },
  read: (holder) => holder.all('timeout').map((one) => changeBy(one, timeout, () => read(one))),
  check: warnOfOutdone,

  async start(controls) {
    if (controls.length === 0) return {};
    const { runInTime } = await import('./timeout/step.js');
    return { around: runInTime };
  },
};

function read(element: XmlElement): Bound[] {
  return timeoutOf(element.requiredAttribute('after', timerDuration)?.value, element.origin);
}

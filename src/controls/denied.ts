import { forbidden } from './refusals.js';
import { stages, type Control } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import type { ControlDefinition } from './definition.js';

export function denyAll(origin: Origin): Control {
  return { kind: denied, stage: stages.admission, origin };
}

/** A constraint of a `web.xml` that admits nobody. */
export const denied: ControlDefinition = {
  isGuard: true,
  closes: 'refused',
  statuses: [403],
  describe: () => 'denied',
  describeLoss: () => 'a constraint that admits nobody',
  implies: () => true,

  start: () => ({
    check() {
      throw forbidden();
    },
  }),
};

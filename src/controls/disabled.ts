import { Refusal } from '../http/errors.js';
import { stages, type Control } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import { boolean } from '../xml/values.js';
import type { ControlDefinition } from './definition.js';

export function disable(origin: Origin): Control {
  return { kind: disabled, stage: stages.availability, origin };
}

export const disabled: ControlDefinition = {
  isGuard: true,
  closes: 'hidden',
  statuses: [],
  describe: () => 'disabled',
  implies: () => true,

  attributes: ['disabled'],
  read(request) {
    const stated = request.attribute('disabled', boolean);
    return stated ? [{ kind: disabled, adds: stated.value ? [disable(stated.origin)] : [] }] : [];
  },

  // No lookup finds a disabled route, but an extension may call its handler directly.
  start: () => ({
    check() {
      throw new Refusal(404);
    },
  }),
};

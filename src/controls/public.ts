import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import type { ClassOrMethodDecorator } from '../decorators/records.js';
import { stages } from '../model/controls.js';
import { controlDecorator } from './decorator.js';
import type { ControlDefinition } from './definition.js';

/**
 * Marks a route as open on purpose, which the option `requireGuards` asks for. On a method, it also
 * cancels the `@Roles` and `@Policy` of the method's own class.
 */
export function Public(): ClassOrMethodDecorator;
export function Public(...given: unknown[]): ClassOrMethodDecorator {
  demandParentheses('Public', given);
  return controlDecorator('Public', callSiteOf(Public), ({ origin }) => [
    { kind: publicMark, stage: stages.roles, origin },
  ]);
}

export const publicMark: ControlDefinition = {
  isGuard: false,
  statuses: [],
  describe: () => 'public',
  lifts: ({ kind }) => kind.needsUser === true,
  start: () => ({}),
};

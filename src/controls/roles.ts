import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import { recorder, type ClassOrMethodDecorator } from '../decorators/records.js';
import { refusalFor } from './refusals.js';
import { stages, type Control, type ControlChange } from '../model/controls.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { XmlElement } from '../xml/element.js';
import { boolean, listOf, type ValueType } from '../xml/values.js';
import type { ControlDefinition } from './definition.js';

interface RolesControl extends Control {
  /** Any one of them suffices. Empty means anyone who is logged in. */
  readonly roles: readonly string[];
}

/**
 * Requires a user with at least one of these roles. `@Roles()` requires any logged-in user.
 * Otherwise the response is 401 without a user, and 403 with one.
 */
export function Roles(...roles: string[]): ClassOrMethodDecorator {
  demandParentheses('Roles', roles);
  const doubt =
    "@Roles was given a list, which no role equals. Write @Roles('a', 'b'), or @Roles(...list).";
  return recorder(
    callSiteOf(Roles),
    ({ controls }, origin) => controls.unshift(demandRoles(roles, origin)),
    roles.some(Array.isArray) ? [doubt] : [],
  );
}

export function demandRoles(names: readonly string[], origin: Origin): RolesControl {
  return { kind: roles, stage: stages.roles, roles: names, origin };
}

/** A file writes `*` for anyone who is logged in. */
export function writtenRoles(names: readonly string[]): string[] {
  return names.includes('*') ? [] : [...new Set(names)];
}

export const roleList: ValueType<readonly string[]> = {
  parse: listOf,
  cure: 'Write roles with commas between them, or * for anyone who is logged in.',
};

export const roles: ControlDefinition<RolesControl> = {
  isGuard: true,
  needsUser: true,
  statuses: [401, 403],
  describe: (control) => describeRoles(control) ?? 'logged in',
  describeLoss: (control) => describeRoles(control) ?? 'a login',
  implies(one, other) {
    if (other.roles.length === 0) return true;
    return one.roles.length > 0 && one.roles.every((role) => other.roles.includes(role));
  },
  admits: (control, currentUser) => hasAnyRole(currentUser(), control.roles),

  elements: { security: { attributes: ['role', 'open'] } },
  read: readSecurity,

  start: () => ({
    check(ctx, control) {
      if (!hasAnyRole(ctx.user, control.roles)) throw refusalFor(ctx.user);
    },
  }),
};

function describeRoles(control: RolesControl): string | undefined {
  return control.roles.length === 0 ? undefined : `role ${control.roles.join(' or ')}`;
}

export function hasAnyRole(
  user: { roles: unknown } | undefined,
  names: readonly string[],
): boolean {
  if (!user || names.length === 0) return user !== undefined;
  const held = user.roles;
  // A string has `includes` too, and would let "nonadmin" pass for "admin".
  return Array.isArray(held) && names.some((role) => held.includes(role));
}

const oneRole: ValueType<string> = {
  parse: (text) => (text === '' || text.includes(',') ? undefined : text),
  cure: 'Write one <security> for each role, or role="*" for anyone who is logged in.',
};

function readSecurity(request: XmlElement, problems: Problems): ControlChange<RolesControl>[] {
  const elements = request.all('security');
  const origin = elements[0]?.origin;
  if (!origin) return [];

  const names: string[] = [];
  let isOpen = false;
  for (const security of elements) {
    const role = security.attribute('role', oneRole);
    const open = security.attribute('open', boolean);
    if (role) names.push(role.value);
    if (open?.value) isOpen = true;
    const demandsNothing = open?.value === false || security.attributes.size === 0;
    if (demandsNothing && !security.attributes.has('role')) {
      const message = '<security> needs role="name", or open="true" to remove the roles.';
      problems.add('missing-value', security.origin, message);
    }
  }
  if (isOpen && names.length > 0) {
    const message = 'A request cannot both be open and require a role. Remove one of the two.';
    problems.add('bad-value', origin, message);
  }
  if (names.length === 0 && !isOpen) return [];
  const adds = names.length > 0 ? [demandRoles(writtenRoles(names), origin)] : [];
  return [{ kind: roles, adds, replaces: isReplaced, opens: isOpen }];
}

/** A `ref` to a class leaves the roles of its methods alone. */
function isReplaced({ ofClass }: RolesControl, isClassRef: boolean): boolean {
  return !isClassRef || ofClass === true;
}

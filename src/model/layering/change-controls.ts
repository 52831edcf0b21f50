import type { Guard } from '../controls.js';
import type { RequestChange } from '../layer.js';
import type { Problems } from '../problems.js';
import type { Draft } from './drafts.js';

/** The guards that a change asks for. */
function guardsOf({ roles, secure, disabled }: RequestChange, ofClass: boolean): Guard[] {
  const guards: Guard[] = [];
  if (roles && roles.value !== 'open') {
    guards.push({ kind: 'roles', roles: roles.value, ofClass, origin: roles.origin });
  }
  if (secure?.value) guards.push({ kind: 'secure', origin: secure.origin });
  if (disabled?.value) guards.push({ kind: 'disabled', origin: disabled.origin });
  return guards;
}

/** What a `ref` states replaces what was there: the only way to loosen a guard. */
export function replaceGuards(draft: Draft, change: RequestChange, ofClass: boolean): void {
  const stays = (guard: Guard): boolean => {
    if (guard.kind === 'roles') return !change.roles || (ofClass && !guard.ofClass);
    return !(guard.kind === 'secure' ? change.secure : change.disabled);
  };
  const asked = guardsOf(change, ofClass);
  const earlier = draft.history.demands.filter((demand) => !('kind' in demand) || stays(demand));
  draft.guards = [...draft.guards.filter(stays), ...asked];
  draft.history.demands = [...earlier, ...asked, ...(change.rules ?? [])];
}

/** Everything but `ref` adds to the guards that a route has. */
export function addGuards(draft: Draft, change: RequestChange, problems: Problems): void {
  const has = (kind: Guard['kind']): boolean => draft.guards.some((guard) => guard.kind === kind);
  const triesToLoosen =
    (change.roles?.value === 'open' && has('roles')) ||
    (change.secure?.value === false && has('secure')) ||
    (change.disabled?.value === false && has('disabled'));
  if (triesToLoosen) {
    const message = `The guards of "${draft.id}" stay, since only ref can loosen one. Write <request ref="${draft.id}"> to do that.`;
    problems.add('no-effect', change.origin, message);
  }
  draft.guards = [...draft.guards, ...guardsOf(change, false)];
}

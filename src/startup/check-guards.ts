// The checks that keep a guard from being forgotten or mistyped. An application turns each on.
import type { Lookups } from '../kernel/compiled-model.js';
import { admitsNobody, type Control } from '../model/controls.js';
import type { Model } from '../model/model.js';
import type { Origin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { controlsOverRoute } from '../routing/whole-route.js';

export function checkGuards(
  lookups: Lookups,
  controls: readonly Control[],
  problems: Problems,
): void {
  const { requireGuards, declaresRoles } = lookups.model.settings;
  if (requireGuards?.value) checkEveryRouteDecides(lookups, problems);
  if (declaresRoles?.value) checkRolesAreDeclared(lookups.model, controls, problems);
}

function checkEveryRouteDecides({ model, controlsFor }: Lookups, problems: Problems): void {
  for (const route of model.routes) {
    if (!route.handler || route.isOpened || decides(route.controls)) continue;
    if (controlsOverRoute(route, model, controlsFor).every(decides)) continue;
    const cure =
      route.source === 'decorator'
        ? 'Add @Roles or @Policy, or @Public() if it is meant to be open.'
        : `Guard it, or write <request ref="${route.id}"><security open="true"/></request> if it is meant to be open.`;
    const message = `The route "${route.id}" has no guard, and requireGuards is on. ${cure}`;
    problems.add('unguarded-route', route.origin, message);
  }
}

function decides(controls: readonly Control[]): boolean {
  return admitsNobody(controls) || controls.some(({ kind }) => kind.needsUser || kind.lifts);
}

function checkRolesAreDeclared(
  model: Model,
  controls: readonly Control[],
  problems: Problems,
): void {
  function check(roles: readonly string[], origin: Origin): void {
    for (const role of roles.filter((name) => !model.roles.has(name))) {
      const known = [...model.roles.keys()];
      const hint =
        didYouMean(role, known) || ` The declared roles are: ${known.join(', ') || 'none'}.`;
      const message = `The role "${role}" is not declared.${hint} A new role goes into the option roles, or <role name="${role}"/>.`;
      problems.add('unknown-role', origin, message);
    }
  }

  // A servlet's `security-role-ref` gives the roles of its class other names.
  const routes = model.routes.filter(({ source }) => source !== 'servlet');
  const decorated = routes.flatMap(({ handler }) => handler?.controls ?? []);
  for (const { roles = [], origin } of [...controls, ...decorated]) check(roles, origin);
  for (const { access, origin } of model.constraints) {
    if (typeof access !== 'string') {
      check(
        access.filter((role) => role !== '*'),
        origin,
      );
    }
  }
}

import { hasMethod, type KnownClass } from '../classes.js';
import type { Control } from '../controls.js';
import type { Handler } from '../handlers.js';
import type { Layer, ServletMapping } from '../layer.js';
import type { Problems } from '../problems.js';
import { newRoute, type Route } from '../routes.js';
import type { ClassNames } from './class-names.js';
import { record, type Drafts } from './drafts.js';

const servletMethods = ['Get', 'Head', 'Post', 'Put', 'Patch', 'Delete', 'Options', 'Trace'];

export function addServlets(
  layer: Layer,
  drafts: Drafts,
  names: ClassNames,
  problems: Problems,
): void {
  const components = new Map(
    layer.components.filter(({ kind }) => kind === 'servlet').map((one) => [one.name, one]),
  );
  for (const servlet of layer.servlets) {
    const { name: id, target, patterns, parameters, uploads, origin } = servlet;
    if (drafts.withId(id).some((draft) => draft.source === 'servlet')) {
      const message = `An earlier file declares the servlet "${id}". Rename this one, or change that one with <request ref="${id}">.`;
      problems.add('duplicate-id', origin, message);
    }

    const base = newRoute({ id, source: 'servlet', patterns, parameters, uploads, origin });
    const add = (parts: Partial<Route>): void => {
      const controls = parts.handler
        ? linkedControls(parts.handler, servlet, drafts, problems)
        : [];
      drafts.add({ ...base, ...parts, controls: [...controls, ...(servlet.controls ?? [])] });
    };
    if (target.kind === 'files') add({ builtIn: 'files' });
    if (target.kind === 'view') {
      add({ outcomes: new Map([['success', { url: target.jspFile, how: 'forward', origin }]]) });
    }
    if (target.kind === 'class') {
      const component = components.get(id);
      const known = component && names.find(component.type, component.origin);
      if (known) classRoutes(known, servlet, names, problems).forEach(add);
      else record(drafts.add(base), { isBroken: true });
    }
  }
}

/** One route for each `do…` method; `handleRequest` takes every method where there is none. */
function classRoutes(
  known: KnownClass,
  { origin }: ServletMapping,
  names: ClassNames,
  problems: Problems,
): Partial<Route>[] {
  if (hasMethod(known.type, 'handleRequest')) {
    const handler = names.handler(known, 'handleRequest', origin);
    return [{ handler, methods: handler?.form && { value: ['POST'], origin } }];
  }
  const present = servletMethods.filter((method) => hasMethod(known.type, `do${method}`));
  if (present.length === 0 && !hasMethod(known.type, 'init')) {
    const message = `${known.name} cannot be a servlet. Give it handleRequest, or doGet, doPost and so on.`;
    problems.add('unknown-method', origin, message);
  }
  return present.map((method) => ({
    handler: names.handler(known, `do${method}`, origin),
    methods: { value: [method.toUpperCase()], origin },
  }));
}

/** A `security-role-ref` renames a servlet's roles, but opens no way around a decorated route's. */
function linkedControls(
  { type, method, name, controls }: Handler,
  { roleLinks, origin }: ServletMapping,
  drafts: Drafts,
  problems: Problems,
): Control[] {
  const hasRoute = drafts.declaredBy(type).some(({ declaredBy }) => declaredBy?.method === method);
  const link = (role: string): string => {
    const linked = roleLinks.get(role) ?? role;
    if (linked === role || !hasRoute) return linked;
    const message = `${name} has a route of its own, so its role "${role}" stays. Only <request ref> can replace it.`;
    problems.add('no-effect', origin, message);
    return role;
  };
  return controls.map((control) =>
    control.roles ? { ...control, roles: control.roles.map(link) } : control,
  );
}

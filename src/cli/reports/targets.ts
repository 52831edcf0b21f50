import type { Handler } from '../../model/handlers.js';
import type { Route } from '../../model/routes.js';
import type { Resolution } from '../../routing/resolution.js';

/** Something that can be reached: a handler, a view, or whatever lies at a path. */
export interface Target {
  /** The same in two deployments of one program. */
  readonly key: string;
  readonly name: string;
}

/** Two classes may have one name. */
const classNumbers = new WeakMap<object, number>();
let classCount = 0;

export function handlerTarget({ type, method, name }: Handler): Target {
  if (!classNumbers.has(type)) classNumbers.set(type, classCount++);
  return { key: `handler ${classNumbers.get(type)}.${method}`, name };
}

export function routeTarget(route: Route): Target {
  return route.handler ? handlerTarget(route.handler) : { key: `id ${route.id}`, name: route.id };
}

export function targetOf(found: Resolution): Target {
  if (found.kind === 'route') return routeTarget(found.route);
  if (found.kind === 'view') return { key: `view ${found.view}`, name: `the view ${found.view}` };
  const name = `${found.kind === 'file' ? 'the file' : 'whatever is at'} ${found.servletPath}`;
  return { key: `path ${found.servletPath}`, name };
}

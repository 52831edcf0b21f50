import { hasMethod, lineageOf, type KnownClass } from '../classes.js';
import type { Code } from '../code.js';
import type { Handler } from '../handlers.js';
import type { Layer } from '../layer.js';
import type { Origin } from '../origin.js';
import { joinPaths, parseRoutePath, type RoutePattern } from '../patterns.js';
import type { Problems } from '../problems.js';
import { newRoute, type Route } from '../routes.js';
import { defaultMethodOf, type ClassNames } from './class-names.js';
import { placeWithin } from './within.js';

const restfulMethods = ['get', 'post', 'put', 'patch', 'delete'];

/** The routes of the handlers in the `classPrefix` folder that have no route otherwise. */
export function conventionRoutes(
  code: Code,
  layers: readonly Layer[],
  names: ClassNames,
  problems: Problems,
): Route[] {
  const layer = layers.findLast(({ settings }) => settings.classPrefix);
  if (!layer?.settings.classPrefix) return [];
  const { value: prefix, origin } = layer.settings.classPrefix;

  const inFolder = code.classes.filter((known) => code.baseOf(known.type) && isIn(known, prefix));
  if (inFolder.length === 0) {
    const message = `No scanned class in the folder "${prefix}" extends RequestHandler, so classPrefix adds no route.`;
    problems.add('no-effect', origin, message);
  }
  const routed = routedClasses(code, layers, names);
  return inFolder
    .filter((known) => !routed.has(known.type))
    .flatMap((known) => {
      const isRestful = code.baseOf(known.type) === 'RestfulHandler';
      return (isRestful ? restfulRoutes : actionRoutes)(known, names, origin);
    })
    .map((route) => ({
      ...route,
      patterns: route.patterns.flatMap((pattern) => placeWithin(pattern, layer.within)),
      within: layer.within,
    }));
}

/** A Java package such as `com.shop.handlers` may have leading parts that are no folders here. */
function isIn({ modulePath }: KnownClass, prefix: string): boolean {
  const wanted = prefix.split(/[./]/).filter((part) => part !== '');
  const folder = modulePath.slice(0, -1).join('.');
  return folder === wanted.join('.') || (folder !== '' && wanted.join('.').endsWith(`.${folder}`));
}

function routedClasses(code: Code, layers: readonly Layer[], names: ClassNames): Set<unknown> {
  const named = layers.flatMap(({ requests = [], components }) => [
    ...[...requests].flatMap(({ handlerClass }) => handlerClass?.value ?? []),
    ...components.flatMap(({ kind, type }) => (kind === 'servlet' ? type : [])),
  ]);
  return new Set([
    ...code.routes.map((route) => route.handler?.type),
    ...[...new Set(named)].flatMap((name) => names.candidates(name)).map(({ type }) => type),
  ]);
}

function basePathOf({ name }: KnownClass): string {
  return `/${name.charAt(0).toLowerCase()}${name.slice(1)}`;
}

function routeTo(handler: Handler, pattern: RoutePattern, origin: Origin, path?: string): Route {
  return newRoute({
    id: handler.name,
    source: 'convention',
    declaredBy: { type: handler.type, method: handler.method, path },
    patterns: [{ value: pattern, origin }],
    // A convention cannot state a method, and a link must not submit a form.
    methods: handler.form && { value: ['POST'], origin },
    handler,
    origin,
  });
}

function actionRoutes(known: KnownClass, names: ClassNames, origin: Origin): Route[] {
  const below = (handler: Handler, path: string): Route =>
    routeTo(handler, parseRoutePath(joinPaths(basePathOf(known), path)), origin, path);

  const actions = lineageOf(known.type).flatMap((link) => Reflect.get(link, 'actions') ?? []);
  const routes = [...new Set<string>(actions)]
    .flatMap((action) => names.handler(known, action, { member: `${known.name}.actions` }) ?? [])
    .map((handler) => below(handler, `/${handler.method}`));

  const handler = defaultMethodOf(known) && names.handler(known, undefined, origin);
  if (!handler) return routes;
  const byAction = routeTo(handler, { kind: 'path', path: '/' }, origin);
  const byDefault = [below(handler, ''), { ...byAction, action: { value: known.name, origin } }];
  if (known.name === 'Default') byDefault.push(routeTo(handler, { kind: 'default' }, origin));
  return [...routes, ...byDefault.map((route) => ({ ...route, id: known.name }))];
}

function restfulRoutes(known: KnownClass, names: ClassNames, origin: Origin): Route[] {
  return restfulMethods
    .filter((method) => hasMethod(known.type, method))
    .flatMap((method) => names.handler(known, method, origin, 'restful') ?? [])
    .map((handler) => ({
      ...routeTo(handler, { kind: 'prefix', prefix: basePathOf(known) }, origin, '/*'),
      methods: { value: [handler.method.toUpperCase()], origin },
    }));
}

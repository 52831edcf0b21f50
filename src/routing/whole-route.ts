import type { Control } from '../model/controls.js';
import type { Model } from '../model/model.js';
import type { RoutePattern } from '../model/patterns.js';
import type { Route } from '../model/routes.js';
import type { ControlLookup } from './control-lookup.js';
import { methodsIn, samplesOf } from './samples.js';

/**
 * What a client meets on each pattern of a route, with each of its methods, whatever the values
 * of its parameters. A path's control that covers only some of those values is left out.
 */
export function controlsOverRoute(
  route: Route,
  model: Model,
  controlsFor: ControlLookup,
): (readonly Control[])[] {
  const methods = route.methods?.value ?? [...methodsIn(model), 'any other'];
  return route.patterns
    .flatMap(({ value }) => pathsFor(value, route))
    .flatMap((path) => {
      const spellings = [path, path.endsWith('/') ? path.slice(0, -1) : `${path}/`];
      const found = { kind: 'route', route, params: {}, spellings, servletPath: path } as const;
      return methods.map((method) => controlsFor({ ...found, pathInfo: null }, method, 'client'));
    });
}

/** No URL pattern holds a `:` or a `*` in its text, so one that matches these matches all. */
function pathsFor(pattern: RoutePattern, { within }: Route): string[] {
  if (pattern.kind === 'regex') return [`${literalFolderOf(pattern.regex.source)}/*`];
  const isAtAnyDepth = ['segment', 'extension', 'default'].includes(pattern.kind);
  if (!isAtAnyDepth) return samplesOf(pattern).slice(0, pattern.kind === 'prefix' ? 1 : undefined);
  if (within) return within.flatMap((area) => samplesOf(area).slice(0, 1));
  return samplesOf(pattern).map((path) => `/*${path}`);
}

function literalFolderOf(source: string): string {
  if (source.includes('|')) return '';
  return /^\^?((?:\/[\w-]+)*)\/(?![?*{])/.exec(source)?.[1] ?? '';
}

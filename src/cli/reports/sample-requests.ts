import { METHODS } from 'node:http';
import { join, relative, sep } from 'node:path';
import type { Model } from '../../model/model.js';
import { describePattern, type RoutePattern, type UrlPattern } from '../../model/patterns.js';
import type { Route } from '../../model/routes.js';
import type { Lookup } from '../../routing/resolution.js';
import { filesBelow } from '../files.js';
import type { Inspected } from './passage.js';
import {
  deepSamplesOf,
  methodsIn,
  regexSamples,
  samplesOf,
  samplesWithin,
} from '../../routing/samples.js';
import { routeTarget } from './targets.js';
import { waysOf, type Way } from './ways.js';

type Place = Pick<Lookup, 'path' | 'action'>;

/**
 * The ways of each deployment, for the same requests. There are endlessly many URLs, but guards
 * differ only between the areas that patterns mark out, so a sample from each area stands for all.
 */
export function probe(both: readonly Inspected[]): Way[][] {
  const models = both.map(({ model }) => model);
  const routes = models.flatMap((model) => model.routes);
  const areas = distinct(models.flatMap(areasOf));
  const methods = methodsToTry(models);
  const tried = new Map<string, Lookup>();

  /** Leaves out the requests that were made before. */
  function waysAt(places: readonly Place[]): Way[][] {
    const triedBefore = tried.size;
    for (const { path, action } of places) {
      for (const method of methods) {
        tried.set(JSON.stringify([method, path, action]), { method, path, action });
      }
    }
    const requests = [...tried.values()].slice(triedBefore);
    return both.map((one) => requests.flatMap((request) => waysOf(one, request)));
  }

  const actions = [...new Set([undefined, ...routes.map((route) => route.action?.value)])];
  const ofAreas = [
    ...areas.flatMap((area) => samplesAcross(area, areas)),
    // The guard of an exact path covers its trailing slash for some kinds of route only.
    ...areas.flatMap((area) => (area.kind === 'exact' ? area.path.replace(/\/?$/, '/') : [])),
  ];
  const firstWays = waysAt([
    ...routes.flatMap((route) => placesOf(route, (pattern) => samplesAcross(pattern, areas))),
    ...routes.flatMap((route) => placesOf(route, deepSamplesOf)),
    ...both.flatMap(otherPathsOf).map((path) => ({ path })),
    ...actions.flatMap((action) => ofAreas.map((path) => ({ path, action }))),
  ]);
  const moreWays = waysAt(firstWays.flat().flatMap((way) => withSameValues(way, routes)));
  return firstWays.map((ways, index) => ways.concat(moreWays[index] ?? []));
}

function methodsToTry(models: readonly Model[]): string[] {
  const named = [...new Set([...models.flatMap(methodsIn), 'HEAD'])];
  // One stands for all the methods that a constraint's list leaves out.
  const unnamed = ['OPTIONS', ...METHODS].find((method) => !named.includes(method));
  const hasLists = models.some((model) => model.constraints.some((one) => !one.methods.except));
  return hasLists && unnamed ? [...named, unnamed] : named;
}

function samplesAcross(pattern: RoutePattern, areas: readonly UrlPattern[]): string[] {
  return [...samplesOf(pattern), ...areas.flatMap((area) => samplesWithin(pattern, area))];
}

function placesOf(route: Route, sample: (pattern: RoutePattern) => string[]): Place[] {
  const paths = route.patterns.flatMap(({ value }) => sample(value));
  return paths.map((path) => ({ path, action: route.action?.value }));
}

/** Every static file and page, and samples for the rules that have a regular expression. */
function otherPathsOf({ root, extensions }: Inspected): string[] {
  const pages = pathsBelow(join(root, 'views/pages')).map((path) => path.replace(/\.\w+$/, ''));
  const ofRules = [...extensions.values()].flatMap(({ patterns }) => patterns);
  // The last group of a rule may name a page.
  const ofGroups = ofRules.flatMap((pattern) =>
    pages.flatMap((page) => {
      const source = pattern.source.replace(/\([^()]*\)(?!.*\()/, () => page.slice(1));
      return regexSamples({ source, exec: (text) => pattern.exec(text) });
    }),
  );
  return [
    ...pathsBelow(join(root, 'public')),
    ...pages.flatMap((path) => [path, `${path}.jsp`]),
    ...ofRules.flatMap(regexSamples),
    ...ofGroups,
  ];
}

function pathsBelow(folder: string): string[] {
  return filesBelow(folder).map((file) => `/${relative(folder, file).replaceAll(sep, '/')}`);
}

/** What was guarded for one value of a parameter must be tried with that value at its new place. */
function withSameValues({ found, target }: Way, routes: readonly Route[]): Place[] {
  if (found?.kind !== 'route' || !hasChosenValues(found.params, found.pathInfo)) return [];
  const sample = (pattern: RoutePattern): string[] =>
    samplesOf(pattern, found.params, found.pathInfo ?? undefined);
  return routes
    .filter((route) => routeTarget(route).key === target.key)
    .flatMap((route) => placesOf(route, sample));
}

function hasChosenValues(params: Record<string, string>, pathInfo: string | null): boolean {
  const isChosen = ([name, value]: [string, string]): boolean => value !== `:${name}`;
  return Object.entries(params).some(isChosen) || (pathInfo ?? '/*') !== '/*';
}

function areasOf({ pathControls, constraints, filterMappings, routes }: Model): UrlPattern[] {
  return [
    ...[...pathControls, ...constraints].map(({ pattern }) => pattern),
    ...filterMappings.flatMap((mapping) => ('pattern' in mapping ? mapping.pattern : [])),
    ...routes.flatMap(({ within }) => within ?? []),
  ];
}

function distinct(patterns: readonly UrlPattern[]): UrlPattern[] {
  return [...new Map(patterns.map((pattern) => [describePattern(pattern), pattern])).values()];
}

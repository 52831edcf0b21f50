import type { Model } from '../../model/model.js';
import { describePattern, type RoutePattern, type UrlPattern } from '../../model/patterns.js';
import type { Lookup } from '../../routing/resolution.js';
import type { Deployed } from './passage.js';
import { methodsIn, regexSamples, samplesOf, samplesWithin } from './samples.js';
import { routeTarget, waysOf, type Way } from './ways.js';

/**
 * The ways of each deployment, for the same requests. There are endlessly many URLs, but guards
 * differ only between the areas that patterns mark out, so a sample from each area stands for all.
 */
export function probe(deployments: readonly Deployed[]): Way[][] {
  const models = deployments.map(({ model }) => model);
  const routes = models.flatMap((model) => model.routes);
  const areas = distinct(models.flatMap(areasOf));
  const methods = [...new Set(models.flatMap(methodsIn))];
  const requests = new Map<string, Lookup>();

  function add(paths: readonly string[], action?: string): void {
    for (const path of paths) {
      for (const method of methods) {
        requests.set(JSON.stringify([method, path, action]), { method, path, action });
      }
    }
  }
  const everywhere = (pattern: RoutePattern): string[] => [
    ...samplesOf(pattern),
    ...areas.flatMap((area) => samplesWithin(pattern, area)),
  ];
  const allWays = (): Way[][] =>
    deployments.map((one) => [...requests.values()].flatMap((request) => waysOf(one, request)));

  const ofAreas = areas.flatMap(everywhere);
  for (const { patterns, action } of routes) {
    add(
      patterns.flatMap(({ value }) => everywhere(value)),
      action?.value,
    );
  }
  for (const action of new Set([undefined, ...routes.map((route) => route.action?.value)])) {
    add(ofAreas, action);
  }
  for (const { dispatchRules, pageRules } of models) {
    add(
      [...dispatchRules.map((rule) => rule.pattern), ...pageRules.map((rule) => rule.uri)].flatMap(
        regexSamples,
      ),
    );
  }

  // What was guarded for one value of a parameter must be tried with that value at its new place.
  for (const { found, target } of allWays().flat()) {
    if (found?.kind !== 'route' || !hasChosenValues(found.params, found.pathInfo)) continue;
    for (const { patterns, action } of routes.filter(
      (one) => routeTarget(one).key === target.key,
    )) {
      const rest = found.pathInfo ?? undefined;
      add(
        patterns.flatMap(({ value }) => samplesOf(value, found.params, rest)),
        action?.value,
      );
    }
  }
  return allWays();
}

function hasChosenValues(params: Record<string, string>, pathInfo: string | null): boolean {
  const isChosen = ([name, value]: [string, string]): boolean => value !== `:${name}`;
  return Object.entries(params).some(isChosen) || (pathInfo ?? '/*') !== '/*';
}

function areasOf({ urlGuards, constraints, filterMappings, routes }: Model): UrlPattern[] {
  return [
    ...[...urlGuards, ...constraints].map(({ pattern }) => pattern),
    ...filterMappings.flatMap((mapping) => ('pattern' in mapping ? mapping.pattern : [])),
    ...routes.flatMap(({ within }) => within ?? []),
  ];
}

function distinct(patterns: readonly UrlPattern[]): UrlPattern[] {
  return [...new Map(patterns.map((pattern) => [describePattern(pattern), pattern])).values()];
}

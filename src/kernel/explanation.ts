import { describeGuard, isDisabled } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { placeOf } from '../model/origin.js';
import { describePattern } from '../model/patterns.js';
import type { KernelContext } from './compiled-model.js';

export interface RouteDescription {
  readonly id: string;
  /** `['*']` where the route takes every method. */
  readonly methods: readonly string[];
  /** Below the context path. */
  readonly path: string;
  readonly action?: string;
  /** The route's own, such as `role admin`. URL guards depend on the request. */
  readonly guards: readonly string[];
  /** Where the path was set. */
  readonly origin: string;
}

export function describeRoutes({ routes }: Model): RouteDescription[] {
  return routes
    .filter((route) => !isDisabled(route.guards))
    .flatMap(({ id, methods, action, guards, patterns }) =>
      patterns.map(({ value, origin }) => ({
        id,
        methods: [...(methods?.value ?? ['*'])],
        path: describePattern(value),
        ...(action && { action: action.value }),
        guards: guards.map(describeGuard),
        origin: placeOf(origin),
      })),
    );
}

/** How the request came to where it is, a line a step. */
export function explainRequest({ exchange, method }: KernelContext): string[] {
  const { found, guards = [], compiled } = exchange;
  if (!found) return [];
  const { route } = found;
  const line = (label: string, text: string): string => label.padEnd(12) + text;
  const form = route?.handler?.form;
  return [
    line('request', `${method} ${found.spellings[0]}`),
    line('answered by', route ? route.id : found.kind),
    ...(route?.patterns ?? []).map(({ value, origin }) =>
      line('path', `${describePattern(value)}  (${placeOf(origin)})`),
    ),
    ...guards.map((guard) => line('guard', `${describeGuard(guard)}  (${placeOf(guard.origin)})`)),
    ...compiled
      .filtersFor(found, 'REQUEST')
      .map(({ filter, origin }) => line('filter', `${filter}  (${placeOf(origin)})`)),
    ...(form ? [line('validation', `${form.type.name}  (${placeOf(form.origin)})`)] : []),
  ];
}

/** Leaves out the query, headers and body, where passwords and cookies would be. */
export function logRequest(ctx: KernelContext, startedAt: number): void {
  const { path, route, found, guards = [], outcome, rendered, compiled } = ctx.exchange;
  const fields = {
    method: ctx.method,
    path,
    route: route.id || found?.kind,
    guards: guards.map(describeGuard),
    outcome: outcome ?? rendered?.view,
    status: ctx.status,
    ms: Math.round((performance.now() - startedAt) * 10) / 10,
  };
  compiled.runtime.logger.debug(fields, 'Request');
}

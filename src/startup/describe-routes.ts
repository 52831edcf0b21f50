import { describeControl, isDisabled } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { placeOf } from '../model/origin.js';
import { describePattern } from '../model/patterns.js';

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
    .filter((route) => !isDisabled(route.controls))
    .flatMap(({ id, methods, action, controls, patterns }) =>
      patterns.map(({ value, origin }) => ({
        id,
        methods: [...(methods?.value ?? ['*'])],
        path: describePattern(value),
        ...(action && { action: action.value }),
        guards: controls.filter(({ kind }) => kind.isGuard).map(describeControl),
        origin: placeOf(origin),
      })),
    );
}

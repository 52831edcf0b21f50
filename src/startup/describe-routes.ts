import { describeControl, isDisabled } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { placeOf } from '../model/origin.js';
import { describePattern } from '../model/patterns.js';

export interface RouteDescription {
  /** Such as `Orders.show`. */
  readonly id: string;
  /** `['*']` where the route takes every method. */
  readonly methods: readonly string[];
  /** The path, without the context path. */
  readonly path: string;
  /** The value that the field `action` must have, if any. */
  readonly action?: string;
  /** The route's own guards, such as `role admin`. Guards on URLs are not listed. */
  readonly guards: readonly string[];
  /** The file and line that set the path. */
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

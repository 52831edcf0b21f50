import type { Services } from '../../container/services.js';
import type { Effect } from '../../extensions/extension.js';
import { Refusal } from '../../http/errors.js';
import { ignoresItsPath } from '../../model/routes.js';
import type { CheckedModel } from '../../startup/check-model.js';
import type { Class } from '../../model/classes.js';
import type { Control } from '../../model/controls.js';
import type { FilterMapping } from '../../model/model.js';
import { publicPathOf } from '../../model/settings.js';
import { canonicalize } from '../../routing/canonical-path.js';
import { actionIn, type Lookup, type Resolution } from '../../routing/resolution.js';
import type { Approach } from '../../routing/control-lookup.js';

/** The application as the server would run it. The lookups are the server's own. */
export interface Inspected extends CheckedModel {
  readonly root: string;
  readonly contextPath: string;
  readonly sessionCookie: string;
  readonly services: Services;
  /** The classes of the options `users` and `refreshUser`. */
  readonly userClasses: readonly Class[];
}

/** What answers one request or forward, and all that stands before it. */
export interface Passage {
  readonly found: Resolution;
  /** In the order of checking. */
  readonly controls: readonly Control[];
  readonly filters: readonly FilterMapping[];
  /** What extensions do, by their root elements. */
  readonly effects: ReadonlyMap<string, Effect>;
  readonly diversion?: Effect['diversion'];
}

/** Throws a `Refusal` for a path that the server would refuse. */
export function passageOf(
  inspected: Inspected,
  lookup: Lookup,
  approach: Approach = 'client',
  spent: readonly object[] = [],
): Passage {
  const { resolver } = inspected;
  const contextPath = publicPathOf(inspected.model.settings);
  const found = resolver.resolve(lookup);
  const onward = approach === 'error' ? 'ERROR' : 'FORWARD';
  const dispatcher = lookup.isForward ? onward : 'REQUEST';
  const controls = inspected.controlsFor(found, lookup.method, approach);
  const effects = new Map<string, Effect>();
  if (ignoresItsPath(found.route)) return { found, controls, filters: [], effects };

  for (const [root, extension] of inspected.extensions) {
    const effect = extension.effectOn({ found, path: lookup.path, contextPath, dispatcher, spent });
    if (effect) effects.set(root, effect);
  }
  const diversion = [...effects.values()].find((effect) => effect.diversion)?.diversion;
  return { found, controls, filters: inspected.filtersFor(found, dispatcher), effects, diversion };
}

/** All that the extensions give for one part of their effects. */
export function fromEffects<T>(
  { effects }: Passage,
  part: (effect: Effect) => T | readonly T[] | undefined,
): T[] {
  return [...effects.values()].flatMap((effect) => part(effect) ?? []);
}

/** What of a URL decides the route. Throws a `Refusal` if it is malformed. */
export function placeIn(url: string): Pick<Lookup, 'path' | 'action'> {
  const { path, search } = canonicalize(url);
  return { path, action: actionIn(search) };
}

/** A class with `@Filter` is registered under its name with an `@` before it. */
export function filterNameOf({ filter }: Pick<FilterMapping, 'filter'>): string {
  return filter.replace(/^@/, '');
}

/** A request or forward that the server refuses leads nowhere. */
export function unlessRefused<T>(find: () => T[]): T[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}

import { placeOf, type Origin } from '../model/origin.js';
import { describePattern, matchesUrlPattern, type RoutePattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import type { Capture } from './capturers.js';

/** One way in which a route matches paths. */
export interface Entry {
  readonly route: Route;
  readonly pattern: RoutePattern;
  readonly origin: Origin;
  readonly capture?: Capture;
}

const noEntries: readonly Entry[] = [];

/** The entries that match the same paths, and differ by action or method. */
export class Slot {
  #withoutAction = noEntries;
  #byAction: Map<string, readonly Entry[]> | undefined;

  get hasActions(): boolean {
    return this.#byAction !== undefined;
  }

  get entries(): Entry[] {
    return [this.#withoutAction, ...(this.#byAction?.values() ?? [])].flat();
  }

  add(entry: Entry, problems: Problems): void {
    const { route } = entry;
    const action = route.action?.value;
    const rivals = this.withAction(action);
    const rival = rivals.find((other) => overlap(other.route, route));
    if (rival && !isSameWay(rival.route, route)) reportConflict(entry, rival, problems);
    if (rival) return;
    // A route that is confined to some mappings is more specific than one that is not.
    const entries = route.within ? [entry].concat(rivals) : rivals.concat(entry);
    if (action === undefined) this.#withoutAction = entries;
    else (this.#byAction ??= new Map()).set(action, entries);
  }

  withAction(action: string | undefined): readonly Entry[] {
    return action === undefined ? this.#withoutAction : (this.#byAction?.get(action) ?? noEntries);
  }
}

/** The entry's parameters for the path, or nothing if it does not answer that path. */
export function paramsFor(entry: Entry, path: string): Record<string, string> | undefined {
  const { within } = entry.route;
  if (within && !within.some((mapping) => matchesUrlPattern(mapping, path))) return undefined;
  return entry.capture ? entry.capture(path) : {};
}

function overlap(a: Route, b: Route): boolean {
  if (a.within !== b.within && JSON.stringify(a.within) !== JSON.stringify(b.within)) return false;
  // Two servlets never share a pattern, whichever methods they answer.
  if (a.source === 'servlet' && b.source === 'servlet' && a.id !== b.id) return true;
  if (!a.methods || !b.methods) return true;
  return a.methods.value.some((method) => b.methods?.value.includes(method));
}

/** Two mappings of one method that a `ref` has moved to the same place. */
function isSameWay(a: Route, b: Route): boolean {
  const methodsOf = (route: Route): string | undefined => route.methods?.value.join();
  return a.id === b.id && a.handler === b.handler && methodsOf(a) === methodsOf(b);
}

function reportConflict(entry: Entry, rival: Entry, problems: Problems): void {
  // A file's line is the likelier cause, and the easier one to change.
  const [blamed, other] =
    entry.origin.member && !rival.origin.member ? [rival, entry] : [entry, rival];
  const { id, methods, action } = blamed.route;
  const query = action ? `?action=${action.value}` : '';
  const request = `${methods?.value.join(', ') ?? 'any method on'} ${describePattern(blamed.pattern)}${query}`;
  const message = `"${id}" and "${other.route.id}" (${placeOf(other.origin)}) both answer ${request}. Change the path or the method of one, or disable it.`;
  problems.add('route-conflict', blamed.origin, message);
}

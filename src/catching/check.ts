import type { Need } from '../container/services.js';
import { lineageOf, type Class, type KnownClass } from '../model/classes.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { nearestFirst, type Catcher, type Catchers } from './catcher.js';
import { readCatchers, reportRivals } from './read.js';

export interface CheckedCatchers extends Catchers {
  readonly needs: readonly Need[];
}

/** Finds every `@Catch` of the application. Gives nothing if none applies. */
export function checkCatchers(
  classes: readonly KnownClass[],
  routes: readonly Route[],
  problems: Problems,
): CheckedCatchers | undefined {
  const routed = new Set(routes.flatMap(({ handler }) => handler?.type ?? []));
  const types = new Set([...classes.map(({ type }) => type), ...routed]);
  const bases = new Set([...types].flatMap((type) => lineageOf(type).slice(1)));
  const all = [...types].flatMap((type) => readCatchers(type, problems));
  for (const catcher of all) warnIfNoError(catcher, problems);
  warnIfUnrouted(all, routed, problems);

  const byClass = new Map<Class, Catcher[]>();
  for (const type of routed) {
    const own = all.filter((catcher) => catcher.type === type);
    const globalLast = own.toSorted((a, b) => Number(a.isGlobal) - Number(b.isGlobal));
    if (own.length > 0) byClass.set(type, nearestFirst(globalLast));
  }
  const global = oncePerMethod(all.filter(({ isGlobal, type }) => isGlobal && !bases.has(type)));
  reportRivals(global, problems);
  if (byClass.size + global.length === 0) return undefined;

  const needs = global.map(({ type, origin }) => ({ type, origin, isForRequest: true }));
  return { byClass, global: nearestFirst(global), needs };
}

/** Many classes may inherit one method from their base. */
function oncePerMethod(catchers: readonly Catcher[]): Catcher[] {
  const codeOf = ({ type, method }: Catcher): unknown => type.prototype[method];
  return catchers.filter(
    (catcher) =>
      catcher ===
      catchers.find((other) => other.error === catcher.error && codeOf(other) === codeOf(catcher)),
  );
}

/** Only a warning, since a file may give the class its routes in another deployment. */
function warnIfUnrouted(all: readonly Catcher[], routed: Set<Class>, problems: Problems): void {
  for (const { error, type, origin, isGlobal } of all) {
    const hasRoutes = [...routed].some((other) => lineageOf(other).includes(type));
    const appliesElsewhere = all.some((other) => other.origin === origin && routed.has(other.type));
    if (isGlobal || hasRoutes || appliesElsewhere) continue;
    const message = `This @Catch never applies: it answers for the routes of ${type.name}, which has none. For all routes, write @Catch(${error.name}, { global: true }).`;
    problems.add('no-effect', origin, message);
  }
}

function warnIfNoError({ error, origin }: Catcher, problems: Problems): void {
  const isError = error === Error || error.prototype instanceof Error;
  if (isError || Object.hasOwn(error, Symbol.hasInstance)) return;
  const message = `${error.name} does not extend Error, so it may never be thrown. Give @Catch the class of an error.`;
  problems.add('no-effect', origin, message);
}

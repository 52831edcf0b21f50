import { lineageOf, type Class } from '../model/classes.js';
import type { Origin } from '../model/origin.js';

/** One `@Catch`, as a class has or inherits it. */
export interface Catcher {
  readonly error: Class;
  /** The class whose instance is called. */
  readonly type: Class;
  readonly method: string;
  readonly isGlobal: boolean;
  readonly origin: Origin;
}

/** Each list is in the order of trying. */
export interface Catchers {
  readonly byClass: ReadonlyMap<Class, readonly Catcher[]>;
  readonly global: readonly Catcher[];
}

/** Those that an error meets on a route of this class, or outside any. The first that fits wins. */
export function catchersFor({ byClass, global }: Catchers, type: Class | undefined): Catcher[] {
  const own = (type && byClass.get(type)) ?? [];
  return [...own, ...global.filter(({ error }) => own.every((one) => one.error !== error))];
}

/** A subclass comes before its base. */
export function nearestFirst(catchers: readonly Catcher[]): Catcher[] {
  // Some classes, such as zod's, claim their errors through `instanceof` without extending Error.
  const depthOf = ({ error }: Catcher): number => (error === Error ? 0 : lineageOf(error).length);
  return catchers.toSorted((a, b) => depthOf(b) - depthOf(a));
}

// What the controls share of which the smallest applies: timeouts and limits of the body.
import type { Lookups } from '../kernel/compiled-model.js';
import { narrowestLast, type Control } from '../model/controls.js';
import { addTo } from '../model/groups.js';
import { placeOf } from '../model/origin.js';
import { covers, describePattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { controlsOverRoute } from '../routing/whole-route.js';

export interface Bound extends Control {
  /** What it bounds. Only bounds of the same thing compete. */
  readonly of: string;
  readonly most: number;
}

export function smallestOf<B extends Bound>(bounds: readonly B[]): B[] {
  const smallest = new Map<string, B>();
  for (const bound of bounds) {
    if (bound.most < (smallest.get(bound.of)?.most ?? Infinity)) smallest.set(bound.of, bound);
  }
  return [...smallest.values()];
}

/** A bound where it is used, and the smaller one that it was probably meant to replace. */
interface Use {
  readonly bound: Bound;
  readonly winner: Bound | undefined;
}

/** From habit, a later or more specific value is expected to replace another. A larger one does not. */
export function warnOfOutdone(
  bounds: readonly Bound[],
  lookups: Lookups,
  problems: Problems,
): void {
  const all = new Set<Control>(bounds);
  const isBound = (control: Control): control is Bound => all.has(control);
  const onRoutes = lookups.model.routes.flatMap((route) => usesOn(route, isBound, lookups));

  // What a class says is used by each of its routes, and has an effect if it wins on any.
  const byPlace = new Map<string, Use[]>();
  for (const use of [...onRoutes, ...usesOnPaths(bounds)]) {
    addTo(byPlace, `${placeOf(use.bound.origin)} ${use.bound.of}`, use);
  }
  for (const uses of byPlace.values()) {
    const [first] = uses;
    if (!first?.winner || !uses.every(({ winner }) => winner)) continue;
    problems.add('no-effect', first.bound.origin, describeDefeat(first.bound, first.winner));
  }
}

function usesOn(
  route: Route,
  isBound: (control: Control) => control is Bound,
  { model, controlsFor }: Lookups,
): Use[] {
  function ofPathOver(bound: Bound): Bound | undefined {
    // To cap what the code asks for is what a path is for.
    if (isInCode(bound)) return undefined;
    const winners = controlsOverRoute(route, model, controlsFor).map((controls) =>
      controls.filter(isBound).find((other) => other.path && outdoes(other, bound)),
    );
    return winners.includes(undefined) ? undefined : winners[0];
  }

  const own = route.controls.filter(isBound);
  return own.map((bound, index) => {
    const earlier = own.slice(0, index).find((other) => outdoes(other, bound));
    return { bound, winner: earlier ?? ofPathOver(bound) };
  });
}

function usesOnPaths(bounds: readonly Bound[]): Use[] {
  const ofPaths = narrowestLast(bounds.filter(({ path }) => path));
  return ofPaths.map((bound, index) => {
    const isOver = ({ path }: Bound): boolean => !!path && !!bound.path && covers(path, bound.path);
    const winner = ofPaths.slice(0, index).find((other) => isOver(other) && outdoes(other, bound));
    return { bound, winner };
  });
}

function outdoes(one: Bound, other: Bound): boolean {
  return one.of === other.of && one.most < other.most;
}

function describeDefeat(bound: Bound, winner: Bound): string {
  const [own, smaller] = [bound, winner].map(winner.kind.describe);
  const reason = `${holderOf(winner)} has the ${smaller} (${placeOf(winner.origin)})`;
  return `The ${own} has no effect, since the smallest applies: ${reason}. ${cureOf(bound, winner)}`;
}

function holderOf({ path, ofClass }: Bound): string {
  if (path) return `the path ${describePattern(path)}`;
  return ofClass ? 'the class' : 'the handler';
}

function cureOf(bound: Bound, winner: Bound): string {
  if (winner.path) return 'Raise that, or narrow its pattern.';
  if (isInCode(bound)) return 'Move that to the methods that need it.';
  return isInCode(winner) ? 'To replace that, use <request ref>.' : 'Remove one of the two.';
}

function isInCode({ origin }: Bound): boolean {
  return origin.member !== undefined;
}

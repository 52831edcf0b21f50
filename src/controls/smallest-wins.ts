// What the controls share of which the smallest applies: timeouts and limits of the body.
import type { Control } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { placeOf } from '../model/origin.js';
import type { Problems } from '../model/problems.js';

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

/** From habit, a method's value is expected to replace its class's. A larger one does not. */
export function warnOfOutdone(bounds: readonly Bound[], model: Model, problems: Problems): void {
  const all = new Set<Control>(bounds);
  for (const { handler, controls } of model.routes) {
    const decorated = controls.filter((one) => all.has(one) && handler?.controls.includes(one));
    for (const winner of smallestOf(decorated as Bound[]).filter(({ ofClass }) => ofClass)) {
      for (const bound of decorated as Bound[]) {
        if (bound.ofClass || bound.of !== winner.of || bound.most === winner.most) continue;
        const { describe } = winner.kind;
        const message = `The ${describe(bound)} has no effect, since the smallest applies: the class has the ${describe(winner)} (${placeOf(winner.origin)}). Move that to the methods that need it.`;
        problems.add('no-effect', bound.origin, message);
      }
    }
  }
}

import type { Guard } from '../guards.js';
import type { ParameterRule } from '../handlers.js';
import type { OutcomeReference, RuleReference } from '../layer.js';
import type { Destination, Route } from '../routes.js';

type Changeable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A route while the layers are still being laid over it. */
export interface Draft extends Changeable<Omit<Route, 'rules' | 'outcomes'>> {
  rules: readonly (ParameterRule | RuleReference)[];
  outcomes: ReadonlyMap<string, Destination | OutcomeReference>;
  /** What `ref` asked for, which also holds on every other way to a decorated route's handler. */
  demands: readonly (Guard | ParameterRule | RuleReference)[];
  /** Its class or method does not exist, which has been reported. */
  isBroken?: boolean;
}

export class Drafts {
  readonly all: Draft[] = [];
  readonly #byId = new Map<string, Draft[]>();

  add(route: Route): Draft {
    const draft = { ...route, demands: [] };
    this.all.push(draft);
    this.#byId.set(route.id, [...this.withId(route.id), draft]);
    return draft;
  }

  withId(id: string): readonly Draft[] {
    return this.#byId.get(id) ?? [];
  }

  ids(): Iterable<string> {
    return this.#byId.keys();
  }
}

import type { Class } from '../classes.js';
import { addTo, none } from '../groups.js';
import type { Control } from '../controls.js';
import type { Handler, ParameterRule } from '../handlers.js';
import type { OutcomeReference, RuleReference } from '../layer.js';
import { newRoute, type Destination, type Route } from '../routes.js';
import type { OldPlace } from './old-paths.js';

type Changeable<T> = { -readonly [Key in keyof T]: T[Key] };

/** A route while the layers are still being laid over it. */
export interface Draft extends Changeable<Omit<Route, 'rules' | 'outcomes'>> {
  rules: readonly (ParameterRule | RuleReference)[];
  outcomes: ReadonlyMap<string, Destination | OutcomeReference>;
}

/** What the layers so far have done to a route, beyond what it now is. */
interface History {
  /** What `ref` asked for, which also holds on every other way to a decorated route's handler. */
  readonly demands: readonly (Control | ParameterRule | RuleReference)[];
  /** Handlers that something other than `ref` has replaced. What is demanded of them stays. */
  readonly formerHandlers: readonly Handler[];
  readonly oldPlaces: readonly OldPlace[];
  /** Its class or method does not exist, which has been reported. */
  readonly isBroken: boolean;
}

/** Most routes have none, and share this one. */
const noHistory: History = {
  demands: none,
  formerHandlers: none,
  oldPlaces: none,
  isBroken: false,
};

const histories = new WeakMap<Draft, History>();

export function historyOf(draft: Draft): History {
  return histories.get(draft) ?? noHistory;
}

export function record(draft: Draft, change: Partial<History>): void {
  histories.set(draft, { ...historyOf(draft), ...change });
}

export class Drafts {
  readonly all: Draft[] = [];
  /** Most ids have one route, which needs no list. */
  readonly #byId = new Map<string, Draft | Draft[]>();
  readonly #byClass = new Map<Class, Draft[]>();

  add(route: Route): Draft {
    const draft: Draft = newRoute(route);
    this.all.push(draft);
    const namesakes = this.withId(route.id);
    this.#byId.set(route.id, namesakes.length === 0 ? draft : [...namesakes, draft]);
    if (route.declaredBy) addTo(this.#byClass, route.declaredBy.type, draft);
    return draft;
  }

  withId(id: string): readonly Draft[] {
    const found = this.#byId.get(id) ?? [];
    return Array.isArray(found) ? found : [found];
  }

  /** The routes that a class's decorators, or a convention, gave it. */
  declaredBy(type: Class): readonly Draft[] {
    return this.#byClass.get(type) ?? [];
  }

  /** As the routes are now: later changes do not show. */
  byAction(): ReadonlyMap<string, readonly Draft[]> {
    const holders = new Map<string, Draft[]>();
    for (const draft of this.all) {
      if (draft.action) addTo(holders, draft.action.value, draft);
    }
    return holders;
  }

  ids(): Iterable<string> {
    return this.#byId.keys();
  }
}

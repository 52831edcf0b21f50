import type { KnownClass } from '../classes.js';
import type { RequestChange } from '../layer.js';
import { placeOf, type Origin } from '../origin.js';
import type { Problems } from '../problems.js';
import { didYouMean } from '../suggest.js';
import type { ClassNames } from './class-names.js';
import type { Draft, Drafts } from './drafts.js';

interface Targets {
  readonly drafts: readonly Draft[];
  /** The `ref` names a class, and so stands for its prefix and its own roles. */
  readonly isClass: boolean;
}

const none: Targets = { drafts: [], isClass: false };

/** Finds the routes that a `ref` names. */
export class RefTargets {
  constructor(
    private readonly drafts: Drafts,
    private readonly names: ClassNames,
    private readonly problems: Problems,
  ) {}

  /** By a class's name, by an id, or as `Class.method` where the route has another id. */
  of({ name, origin }: RequestChange): Targets {
    const byId = this.drafts.withId(name);
    const classes = this.#classesWithRoutes(name);
    if (classes.length > 1) return this.#ambiguous(name, classes, origin);

    const ofClass = classes.flatMap(({ type }) => this.drafts.declaredBy(type));
    if (ofClass.some(({ id }) => id !== name)) {
      const stranger = byId.find((draft) => !ofClass.includes(draft));
      if (!stranger) return { drafts: ofClass, isClass: true };
      const message = `"${name}" is both a class with routes and the id of the route at ${placeOf(stranger.origin)}. Give that route another id.`;
      this.problems.add('duplicate-id', origin, message);
      return none;
    }
    return byId.length > 0 ? { drafts: byId, isClass: false } : this.#ofMethod(name, origin);
  }

  #ofMethod(name: string, origin: Origin): Targets {
    const dot = name.lastIndexOf('.');
    const className = name.slice(0, Math.max(dot, 0));
    const routesOf = ({ type }: KnownClass): Draft[] =>
      this.drafts.declaredBy(type).filter((one) => one.declaredBy?.method === name.slice(dot + 1));
    const classes = this.names.candidates(className, (one) => routesOf(one).length > 0);
    if (classes.length > 1) return this.#ambiguous(className, classes, origin);
    if (classes[0]) return { drafts: routesOf(classes[0]), isClass: false };

    const known = [...this.drafts.ids()].flatMap((id) => [id, id.split('.')[0] ?? id]);
    const message = `No route or class with routes is called "${name}".${didYouMean(name, known)} "foyer routes" lists the ids.`;
    this.problems.add('unknown-route', origin, message);
    return none;
  }

  #classesWithRoutes(name: string): KnownClass[] {
    return this.names.candidates(name, ({ type }) => this.drafts.declaredBy(type).length > 0);
  }

  #ambiguous(name: string, classes: readonly KnownClass[], origin: Origin): Targets {
    this.names.reportAmbiguous(name, classes, origin);
    return none;
  }
}

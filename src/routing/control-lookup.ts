import { inOrderOfChecking, type Control } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { ignoresItsPath } from '../model/routes.js';
import { PatternIndex } from './pattern-index.js';
import type { Resolution } from './resolution.js';

/** A `client` meets every control, a `forward` no constraints, and an `error` page only its own. */
export type Approach = 'client' | 'forward' | 'error';

/** Gives them in the order of checking. */
export type ControlLookup = (found: Resolution, method: string, as: Approach) => readonly Control[];

/** Gives one list for each file that constrains the request, and the same lists each time. */
export type ConstraintLookup = (method: string, path: string) => (readonly Control[])[];

const none: readonly Control[] = [];

/** Lists of controls that have met on a request. A model has only so many such meetings. */
class Meeting {
  readonly controls: readonly Control[];
  readonly #further = new Map<readonly Control[], Meeting>();

  constructor(private readonly all: readonly Control[]) {
    this.controls = inOrderOfChecking(all);
  }

  with(list: readonly Control[]): Meeting {
    if (list.length === 0) return this;
    let meeting = this.#further.get(list);
    if (!meeting) {
      meeting = new Meeting([...this.all, ...list]);
      this.#further.set(list, meeting);
    }
    return meeting;
  }
}

/** Finds all that a request meets: the controls of its paths, constraints, and the route's own. */
export function compileControlLookup(
  { pathControls }: Model,
  constraintsOn: ConstraintLookup | undefined,
): ControlLookup {
  const byPath = new PatternIndex(pathControls, ({ pattern }) => pattern);
  const controlsPaths = constraintsOn !== undefined || pathControls.length > 0;
  const start = new Meeting(none);

  return (found, method, approach) => {
    const own = found.kind === 'route' ? found.route.controls : none;
    if (!controlsPaths || approach === 'error' || ignoresItsPath(found.route)) {
      return start.with(own).controls;
    }

    let meeting = start;
    for (const { controls } of byPath.matching(found.spellings)) meeting = meeting.with(controls);
    if (constraintsOn && approach === 'client') {
      for (const path of found.spellings) {
        const asGet = found.isFoundAsGet ? constraintsOn('GET', path) : [];
        for (const list of [...constraintsOn(method, path), ...asGet]) meeting = meeting.with(list);
      }
    }
    return meeting.with(own).controls;
  };
}

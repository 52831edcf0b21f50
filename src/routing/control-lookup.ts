import { inOrderOfChecking, stages, type Control } from '../model/controls.js';
import { none } from '../model/groups.js';
import type { Model } from '../model/model.js';
import { describePattern, type UrlPattern } from '../model/patterns.js';
import { ignoresItsPath } from '../model/routes.js';
import { PatternIndex } from './pattern-index.js';
import type { Resolution } from './resolution.js';

/** A `client` meets every control, a `forward` no constraints, and an `error` page only its own. */
export type Approach = 'client' | 'forward' | 'error';

/** Gives them in the order of checking. */
export type ControlLookup = (found: Resolution, method: string, as: Approach) => readonly Control[];

/** Gives one list for each file that constrains the request, and the same lists each time. */
export type ConstraintLookup = (method: string, path: string) => (readonly Control[])[];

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
  const withoutExemptions = new Map(
    pathControls
      .filter(({ pattern, controls }) => pattern.kind === 'extension' && controls.some(isExemption))
      .map((entry) => [entry, entry.controls.filter((control) => !isExemption(control))]),
  );
  // FORM login answers below every path, so a control on one of its URLs holds on them all.
  const loginFormPaths = pathControls.flatMap(({ pattern }) =>
    pattern.kind === 'exact' && pattern.path.endsWith('/j_security_check') ? pattern.path : [],
  );

  return (found, method, approach) => {
    const own = found.kind === 'route' ? found.route.controls : none;
    if (!controlsPaths || approach === 'error') return start.with(own).controls;

    let meeting = start;
    if (ignoresItsPath(found.route)) {
      const matching = byPath.matching([...found.spellings, ...loginFormPaths]);
      for (const { controls } of matching) meeting = meeting.with(controls);
      return inOrderOfChecking([...meeting.controls.filter(holdsForLoginForm), ...own]);
    }
    for (const entry of byPath.matching(found.spellings)) {
      const strict = withoutExemptions.get(entry);
      const isExempt = !strict || ownsExtension(found, entry.pattern);
      meeting = meeting.with(isExempt ? entry.controls : strict);
    }
    if (constraintsOn && approach === 'client') {
      for (const path of found.spellings) {
        const asGet = found.isFoundAsGet ? constraintsOn('GET', path) : [];
        for (const list of [...constraintsOn(method, path), ...asGet]) meeting = meeting.with(list);
      }
    }
    return meeting.with(own).controls;
  };
}

function isExemption({ loosens }: Control): boolean {
  return loosens === true;
}

/** A client can end `/orders/:id` in `.css`, which must not earn it the exemption of `*.css`. */
function ownsExtension({ kind, route }: Resolution, extension: UrlPattern): boolean {
  if (!route || route.builtIn === 'files') return kind !== 'router' && kind !== 'nothing';
  const ending = describePattern(extension).slice(1);
  const patterns = [...route.patterns.map(({ value }) => value), ...(route.within ?? [])];
  return patterns.some((pattern) => describePattern(pattern).endsWith(ending));
}

/** Whoever posts it is not logged in yet, so no guard of a user can apply. */
function holdsForLoginForm({ kind, path }: Control): boolean {
  return path !== undefined && !kind.needsUser;
}

/** Gives the controls of a path's `<path>` elements. Nothing if none comes before routing. */
export function compilePathLookup({
  pathControls,
}: Model): ((path: string) => readonly Control[]) | undefined {
  const early = pathControls.filter(({ controls }) =>
    controls.some(({ stage }) => stage <= stages.arrival),
  );
  if (early.length === 0) return undefined;
  const byPath = new PatternIndex(early, ({ pattern }) => pattern);
  const start = new Meeting(none);
  return (path) =>
    byPath.matching([path]).reduce((met, { controls }) => met.with(controls), start).controls;
}

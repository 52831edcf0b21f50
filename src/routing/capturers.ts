import { loadRouter } from '../packages.cjs';
import { encodedSlash, withSlashes } from './canonical-path.js';
import {
  parameterMark,
  unnamedRest,
  wildcardMark,
  withoutFinalSlash,
  type Expansion,
} from './path-syntax.js';

type Router = InstanceType<ReturnType<typeof loadRouter>['Router']>;
type Layer = Router['stack'][number];

/** Gives a path's parameters, or nothing where it does not match after all. */
export type Capture = (path: string) => Record<string, string> | undefined;

/** Reads path parameters by segment, or else with a layer of `@koa/router`, once for each path. */
export class Capturers {
  #router: Router | undefined;
  readonly #known = new Map<string, Capture>();

  for(expansion: Expansion): Capture {
    const steps = stepsOf(expansion);
    // Paths whose parameters have the same names and places share one function.
    const key = steps ? JSON.stringify(steps) : expansion.path;
    const known = this.#known.get(key);
    if (known) return known;
    const capture = steps ? captureSegments(steps) : captureWith(this.#layerFor(expansion.path));
    this.#known.set(key, capture);
    return capture;
  }

  #layerFor(path: string): Layer {
    const rest = `/*${unnamedRest}`;
    const written = path.endsWith(rest) ? `${path.slice(0, -rest.length)}{${rest}}` : path;
    this.#router ??= new (loadRouter().Router)({ sensitive: true });
    return this.#router.register(withoutFinalSlash(written), [], []) as Layer;
  }
}

/** A parameter, and the length of the text before it. */
interface Step {
  readonly name: string;
  readonly skip: number;
}

/** Where each parameter is a whole segment, the index has matched all else, and no pattern is needed. */
function stepsOf({ shape, names }: Expansion): Step[] | undefined {
  const isMixed = (segment: string): boolean =>
    segment !== parameterMark && segment.includes(parameterMark);
  if (shape.includes(wildcardMark) || shape.split('/').some(isMixed)) return undefined;

  const literals = shape.split(parameterMark);
  return names.map((name, index) => ({ name, skip: literals[index]?.length ?? 0 }));
}

function captureSegments(steps: readonly Step[]): Capture {
  return (path) => {
    const params: Record<string, string> = {};
    let end = 0;
    for (const { name, skip } of steps) {
      const start = end + skip;
      const slash = path.indexOf('/', start);
      end = slash === -1 ? path.length : slash;
      params[name] = withSlashes(path.slice(start, end));
    }
    return params;
  };
}

function captureWith({ regexp, paramNames }: Layer): Capture {
  return (path) => {
    const match = regexp.exec(path);
    if (!match) return undefined;
    const params: Record<string, string> = {};
    let group = 0;
    for (const { name, type } of paramNames) {
      const value = match[++group];
      if (value === undefined) continue;
      if (type === 'wildcard' && value.includes(encodedSlash)) return undefined;
      if (name !== unnamedRest) params[name] = withSlashes(value);
    }
    return params;
  };
}

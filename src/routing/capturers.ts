import { koaRouter } from '../packages.cjs';
import { encodedSlash, withSlashes } from './canonical-path.js';
import { unnamedRest, withoutFinalSlash } from './path-syntax.js';

/** Gives a path's parameters, or nothing where it does not match after all. */
export type Capture = (path: string) => Record<string, string> | undefined;

/** Reads path parameters with the layers of `@koa/router`. Routes on one path share one. */
export class Capturers {
  readonly #router = new koaRouter.Router({ sensitive: true });
  readonly #byPath = new Map<string, Capture>();

  for(path: string): Capture {
    const capture = this.#byPath.get(path) ?? captureWith(this.#layerFor(path));
    this.#byPath.set(path, capture);
    return capture;
  }

  #layerFor(path: string): koaRouter.Layer {
    const rest = `/*${unnamedRest}`;
    const written = path.endsWith(rest) ? `${path.slice(0, -rest.length)}{${rest}}` : path;
    return this.#router.register(withoutFinalSlash(written), [], []) as koaRouter.Layer;
  }
}

function captureWith({ regexp, paramNames }: koaRouter.Layer): Capture {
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

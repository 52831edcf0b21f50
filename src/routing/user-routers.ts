import type { Layer, Router } from '@koa/router';
import type { RequestContext } from '../http/exchange.js';
import { compose } from '../packages.cjs';
import { encodePath } from './canonical-path.js';

/** The part of `@koa/router` that does not depend on its state and context types. */
export interface UserRouter {
  readonly stack: readonly object[];
  routes(): unknown;
}

/** The user's own `@koa/router`s, which see the canonical path below the context path. */
export class UserRouters {
  readonly #routers: readonly Router[];
  readonly #run: (ctx: RequestContext, next: () => Promise<void>) => Promise<void>;

  constructor(routers: readonly UserRouter[]) {
    this.#routers = routers.map((router) => caseSensitive(router as Router));
    const middleware = this.#routers.map((router) => router.routes());
    this.#run = compose(middleware as compose.Middleware<object>[]);
  }

  methodsOn(path: string): string[] {
    if (this.#routers.length === 0) return [];
    const layers = this.#routers.flatMap((router) => router.match(encodePath(path), 'GET').path);
    return layers.flatMap((layer) => layer.methods);
  }

  /** Resolves to false where every router passed the request on. */
  async answer(ctx: RequestContext): Promise<boolean> {
    let passedOn = false;
    Object.assign(ctx, { newRouterPath: encodePath(ctx.exchange.path) });
    await this.#run(ctx, async () => void (passedOn = true));
    return !passedOn;
  }
}

/** A router ignores case by default, which would let `/ADMIN` pass a guard on `/admin/*`. */
function caseSensitive(router: Router): Router {
  const stack = router.stack.map((layer): Layer => {
    if (layer.methods.length === 0) return layer;
    const regexp = new RegExp(layer.regexp, layer.regexp.flags.replace('i', ''));
    return Object.assign(Object.create(layer), { regexp });
  });
  return Object.assign(Object.create(router), { stack });
}

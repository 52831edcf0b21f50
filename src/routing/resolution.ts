import type { RoutePattern } from '../model/patterns.js';
import type { Route } from '../model/routes.js';

/** What answers a request. */
export type Resolution = {
  /** Every path that reaches the same thing. The URL guards and filters of each apply. */
  readonly spellings: readonly string[];
  readonly servletPath: string;
  readonly pathInfo: string | null;
  /** The route that answers, or the servlet that has the path and lacks the method. */
  readonly route?: Route;
  /** Which of the route's patterns matched. */
  readonly pattern?: RoutePattern;
  /** A forward fell back on what answers GET, whose constraints then apply too. */
  readonly isFoundAsGet?: boolean;
} & (
  | { readonly kind: 'route'; readonly route: Route; readonly params: Record<string, string> }
  | { readonly kind: 'view'; readonly view: string }
  | { readonly kind: 'wrong-method'; readonly allowed: readonly string[] }
  /** A `file` is at `servletPath`; a `folder` was asked for without its final slash. */
  | { readonly kind: 'file' | 'folder' | 'router' | 'nothing' }
);

export interface Lookup {
  readonly method: string;
  /** Canonical, and below the context path. */
  readonly path: string;
  readonly action?: string;
  /** A forward may name any view, and falls back on the route for GET. */
  readonly isForward?: boolean;
}

/** The `action` that a query names. An empty one is none. */
export function actionIn(search: string): string | undefined {
  return new URLSearchParams(search).get('action') || undefined;
}

/** What answers besides routes. */
export interface Resources {
  findFile(path: string): 'file' | 'folder' | undefined;
  /** The view that a client reaches by this path. */
  findPage(path: string): string | undefined;
  hasPageFolder(path: string): boolean;
  /** The view that a `.jsp` target names. */
  findTarget(path: string): string | undefined;
  /** The methods that the user's own routers answer on this path. */
  routerMethods(path: string): readonly string[];
}

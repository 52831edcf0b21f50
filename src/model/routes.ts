import type { Class } from './classes.js';
import type { Control } from './controls.js';
import { none } from './groups.js';
import type { Handler, ParameterRule } from './handlers.js';
import type { Origin, Sourced } from './origin.js';
import type { RoutePattern, UrlPattern } from './patterns.js';

/** A URL that configuration names or that an outcome leads to. */
export interface Destination {
  /** Below the context path if local. In the model, `${id}` has been replaced. */
  readonly url: string;
  /** Without it, a local URL is a forward and any other a redirect. */
  readonly how?: 'forward' | 'redirect';
  /** Makes the URL absolute. */
  readonly protocol?: 'http' | 'https';
  /** Whether the session id may be put into it; by default, as `urlRewriting` says. */
  readonly rewrite?: boolean;
  readonly origin: Origin;
}

export interface UploadSettings {
  readonly maxFileSize?: number;
  readonly maxRequestSize?: number;
  readonly folder?: string;
}

export interface Route {
  /** Shared by the routes of one servlet, or of one method with several mappings. */
  readonly id: string;
  readonly source: 'decorator' | 'request' | 'servlet' | 'convention' | 'built-in';
  /** The method that a decorator or a convention made the route for, and its path below the prefix. */
  readonly declaredBy?: { readonly type: Class; readonly method: string; readonly path?: string };
  readonly patterns: readonly Sourced<RoutePattern>[];
  /** Where given, the route answers only paths that also match one of these. */
  readonly within?: readonly UrlPattern[];
  /** Every method, where absent. */
  readonly methods?: Sourced<readonly string[]>;
  readonly action?: Sourced<string>;
  /** With neither a handler nor a built-in, the route goes to its `success` outcome. */
  readonly handler?: Handler;
  /** Names what Foyer itself answers: `files`, `form-login`, `old-path`, or a route of an extension. */
  readonly builtIn?: string;
  /** The route to which an `old-path` redirects. */
  readonly movedTo?: Route;
  /** A file says that it is meant to be open. */
  readonly isOpened?: boolean;
  /** All that the route demands, its handler's controls included. Those of paths come on top. */
  readonly controls: readonly Control[];
  /** What configuration adds to the handler's own rules. */
  readonly rules: readonly ParameterRule[];
  readonly parameters: ReadonlyMap<string, Sourced<string>>;
  readonly outcomes: ReadonlyMap<string, Destination>;
  readonly uploads?: UploadSettings;
  readonly origin: Origin;
}

const noEntries: ReadonlyMap<string, never> = new Map<string, never>();

/**
 * A route with its handler's controls and nothing more, unless the parts say so. Naming each field
 * gives all routes one shape, and is cheaper than a spread.
 */
export function newRoute(
  parts: Pick<Route, 'id' | 'source' | 'patterns' | 'origin'> & Partial<Route>,
): Route {
  return {
    id: parts.id,
    source: parts.source,
    declaredBy: parts.declaredBy,
    patterns: parts.patterns,
    within: parts.within,
    methods: parts.methods,
    action: parts.action,
    handler: parts.handler,
    builtIn: parts.builtIn,
    movedTo: parts.movedTo,
    isOpened: parts.isOpened,
    controls: parts.controls ?? parts.handler?.controls ?? none,
    rules: parts.rules ?? none,
    parameters: parts.parameters ?? noEntries,
    outcomes: parts.outcomes ?? noEntries,
    uploads: parts.uploads,
    origin: parts.origin,
  } satisfies Record<keyof Route, unknown>;
}

export function builtInRoute(
  builtIn: string,
  method: string,
  pattern: RoutePattern,
  origin: Origin,
): Route {
  const patterns = [{ value: pattern, origin }];
  const methods = { value: [method], origin };
  return newRoute({ id: builtIn, source: 'built-in', builtIn, patterns, methods, origin });
}

/** A login form must be able to post from below any path, whatever guards or filters that. */
export function ignoresItsPath(route: Route | undefined): boolean {
  return route?.builtIn === 'form-login';
}

/** Whether a target names a view, as `/WEB-INF/list.jsp` does. */
export function isViewTarget(path: string): boolean {
  return path.endsWith('.jsp') || path.endsWith('.jspf');
}

export function isLocalUrl(url: string): boolean {
  return !/^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url);
}

/** An old path lets in the origins that its new one does, or their pages could not follow it. */
export function crossOriginsOf({ handler, movedTo }: Route): Handler['crossOrigins'] {
  return (handler ?? movedTo?.handler)?.crossOrigins ?? none;
}

import type { Guard } from './guards.js';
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

/** What Foyer itself answers: static files, `j_security_check`, page events and their script. */
export type BuiltIn = 'files' | 'form-login' | 'page-events' | 'page-client';

export interface Route {
  /** Shared by the routes of one servlet, or of one method with several mappings. */
  readonly id: string;
  readonly source: 'decorator' | 'request' | 'servlet' | 'convention' | 'built-in';
  readonly patterns: readonly Sourced<RoutePattern>[];
  /** Where given, the route answers only paths that also match one of these. */
  readonly within?: readonly UrlPattern[];
  /** Every method, where absent. */
  readonly methods?: Sourced<readonly string[]>;
  readonly action?: Sourced<string>;
  /** With neither a handler nor a built-in, the route goes to its `success` outcome. */
  readonly handler?: Handler;
  readonly builtIn?: BuiltIn;
  /** All that the route demands, the handler's guards included. URL guards come on top. */
  readonly guards: readonly Guard[];
  /** What configuration adds to the handler's own rules. */
  readonly rules: readonly ParameterRule[];
  readonly parameters: ReadonlyMap<string, Sourced<string>>;
  readonly outcomes: ReadonlyMap<string, Destination>;
  readonly uploads?: UploadSettings;
  readonly origin: Origin;
}

export function isLocalUrl(url: string): boolean {
  return !/^([a-z][a-z\d+.-]*:|[/\\]{2})/i.test(url);
}

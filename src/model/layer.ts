import type { Control, ControlChange } from './controls.js';
import type { ParameterRule } from './handlers.js';
import type { CommonParts, Component, ErrorPage } from './model.js';
import type { Origin, Sourced } from './origin.js';
import type { RoutePattern, UrlPattern } from './patterns.js';
import type { Destination, UploadSettings } from './routes.js';

/** An outcome that uses the URL of another `url`, `forward` or `redirect`. */
export interface OutcomeReference {
  readonly idRef: string;
  readonly how: 'forward' | 'redirect';
  readonly origin: Origin;
}

export interface RuleReference {
  readonly idRef: string;
  readonly parameter?: string;
  readonly origin: Origin;
}

/** A rule that may wait for a reference to name its parameter. */
export type ReusableRule = Omit<ParameterRule, 'parameter'> & { readonly parameter?: string };

/** A `<request>`, or an entry of a properties file. What is absent stays as it was. */
export interface RequestChange {
  /** `ref` changes existing routes, `id` adds or changes one, `action` takes over an action. */
  readonly by: 'ref' | 'id' | 'action';
  readonly name: string;
  readonly path?: Sourced<string>;
  /** Set where the paths from which it moves are to redirect. */
  readonly redirectOld?: Origin;
  /** From `match` or `matchRegExp`. */
  readonly match?: Sourced<RoutePattern>;
  readonly methods?: Sourced<readonly string[]>;
  readonly action?: Sourced<string>;
  readonly handlerClass?: Sourced<string>;
  readonly handlerMethod?: Sourced<string>;
  readonly controls?: readonly ControlChange[];
  readonly parameters?: ReadonlyMap<string, Sourced<string>>;
  readonly outcomes?: ReadonlyMap<string, Destination | OutcomeReference>;
  readonly rules?: readonly (ParameterRule | RuleReference)[];
  readonly origin: Origin;
}

/** A `<path>`. */
export interface PathChange {
  readonly pattern: UrlPattern;
  readonly changes: readonly ControlChange[];
  readonly origin: Origin;
}

/** The routes of a servlet. One with a class is also among the layer's components. */
export interface ServletMapping {
  readonly name: string;
  readonly target:
    { readonly kind: 'class' | 'files' } | { readonly kind: 'view'; readonly jspFile: string };
  readonly patterns: readonly Sourced<RoutePattern>[];
  readonly parameters: ReadonlyMap<string, Sourced<string>>;
  /** From a role as the class's `@Roles` names it to the role as deployed. */
  readonly roleLinks: ReadonlyMap<string, string>;
  readonly uploads?: UploadSettings;
  /** On top of those of its class. */
  readonly controls?: readonly Control[];
  readonly origin: Origin;
}

/** What one file says. It names classes, and so can be read without the application. */
export interface Layer extends CommonParts {
  /** Where given, the routes, conventions and rules that this layer adds apply only there. */
  within?: readonly UrlPattern[];
  /** Absent if the file has none. Each pass over them may read them from the file anew. */
  requests?: Iterable<RequestChange>;
  readonly paths: PathChange[];
  readonly servlets: ServletMapping[];
  readonly validations: Map<string, ReusableRule>;
  readonly components: Component<string>[];
  readonly errorPages: ErrorPage<string>[];
}

export function emptyLayer(): Layer {
  return {
    settings: {},
    urls: new Map(),
    parameters: new Map(),
    services: new Map(),
    mimeTypes: new Map(),
    localeEncodings: new Map(),
    viewHelpers: new Map(),
    messages: [],
    roles: new Map(),
    pathControls: [],
    constraints: [],
    filterMappings: [],
    viewWrappers: [],
    paths: [],
    servlets: [],
    validations: new Map(),
    components: [],
    errorPages: [],
  };
}

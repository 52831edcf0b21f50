import type { Class } from './classes.js';
import type { Constraint } from './constraints.js';
import type { PathControls } from './controls.js';
import type { Origin, Sourced } from './origin.js';
import type { UrlPattern } from './patterns.js';
import type { Destination, Route } from './routes.js';
import type { Settings } from './settings.js';

export type Dispatcher = 'REQUEST' | 'FORWARD' | 'ERROR';
export type ParameterValue = string | number | boolean | bigint;

/** An instance with a life cycle. `T` is its class, or in a layer the name of that class. */
export interface Component<T = Class> {
  /** A `lifecycle` component has only `init` and `destroy`. */
  readonly kind: 'servlet' | 'filter' | 'listener' | 'lifecycle' | 'health check';
  readonly name: string;
  readonly type: T;
  readonly parameters: Readonly<Record<string, string>>;
  /** A servlet's `load-on-startup`; those without one come last. */
  readonly loadOrder?: number;
  readonly origin: Origin;
}

/** Puts a filter before the paths of a pattern or before a route; the id `*` means any. */
export type FilterMapping = {
  readonly filter: string;
  readonly dispatchers: readonly Dispatcher[];
  readonly origin: Origin;
} & ({ readonly pattern: UrlPattern } | { readonly routeId: string });

/** With neither a status nor an error class, the default page. */
export interface ErrorPage<T = Class> {
  readonly status?: number;
  readonly errorType?: T;
  readonly location: string;
  readonly origin: Origin;
}

export interface Message {
  readonly id: string;
  readonly value: string;
  readonly locale?: string;
  readonly origin: Origin;
}

/** Views, named as `.jsp` targets, that are rendered before and after those that match. */
export interface ViewWrapper {
  readonly patterns: readonly UrlPattern[];
  readonly preludes: readonly string[];
  readonly codas: readonly string[];
  readonly origin: Origin;
}

/** One thing that a model says, in a form that can be compared and put into a log. */
export interface Fact {
  readonly subject: string;
  readonly summary?: string;
  /** Compared, but never shown: parameters may be secrets. */
  readonly data?: unknown;
  /** Compared one by one, in place of the summary and the data. */
  readonly parts?: readonly Fact[];
}

/** What layers and the model hold in the same form. */
export interface CommonParts {
  readonly settings: Settings;
  readonly urls: Map<string, Destination>;
  readonly parameters: Map<string, Sourced<ParameterValue>>;
  /** From the name of a class that is asked for to the name of the one that is given. */
  readonly services: Map<string, Sourced<string>>;
  /** By lower-case extension, without the dot. */
  readonly mimeTypes: Map<string, Sourced<string>>;
  /** By lower-case language tag, such as `ja` or `zh-tw`. */
  readonly localeEncodings: Map<string, Sourced<string>>;
  /** From the name that views use to a module's path below the root. */
  readonly viewHelpers: Map<string, Sourced<string>>;
  readonly messages: Message[];
  /** Those that are declared. */
  readonly roles: Map<string, Origin>;
  readonly pathControls: PathControls[];
  readonly constraints: Constraint[];
  readonly filterMappings: FilterMapping[];
  readonly viewWrappers: ViewWrapper[];
}

/** The whole application as data, after every layer. */
export interface Model extends CommonParts {
  /** Disabled routes too: they answer nothing, but still have a URL. */
  readonly routes: readonly Route[];
  /** In the order in which they start. */
  readonly components: readonly Component[];
  readonly errorPages: readonly ErrorPage[];
  /** Extensions keep their own parts. This is what those say. */
  readonly extensionFacts: readonly Fact[];
}

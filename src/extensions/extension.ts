import type { Dialect, JavaClasses } from '../config/dialect.js';
import type { CompiledRoute, RequestHooks, Runtime } from '../kernel/compiled-model.js';
import type { Call, Convention, LinkCall } from '../model/handlers.js';
import type { Dispatcher, Fact, Model } from '../model/model.js';
import type { Sourced } from '../model/origin.js';
import type { WholeRegex } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { Destination, Route } from '../model/routes.js';
import type { Resolution } from '../routing/resolution.js';

/** What is known of an extension without loading it. */
export interface ExtensionEntry {
  /** The root element of its files. `WEB-INF/<root>.xml` is read by default. */
  readonly root: string;
  /** Its rows in `foyer explain`, which are about the way in or about the answer. */
  readonly section: { key: string; heading: string; about: 'request' | 'answer' };
  load(): Promise<{ begin(): Extension }>;
}

/** Collects what the files of one configuration say. */
export interface Extension {
  readonly read: Dialect;
  readonly javaClasses: JavaClasses;
  /** Once all files are read, finds the methods that they name. */
  link(linker: (convention: Convention) => LinkCall): LinkedExtension;
}

/** An extension's part of the model. */
export interface LinkedExtension {
  /** Those that it answers itself. */
  readonly routes: readonly Route[];
  readonly calls: readonly Call[];
  /** Its forwards, whose views must exist. */
  readonly forwards: readonly Destination[];
  /** For the reload log and `foyer diff`. */
  readonly facts: readonly Fact[];
  /** `foyer diff` tries paths that match these. */
  readonly patterns: readonly WholeRegex[];
  /** Whether it may answer a path that no route has. */
  answers(path: string): boolean;
  /** What it would do with a request, for `foyer explain` and `foyer diff`. */
  effectOn(visit: Visit): Effect | undefined;
  /** Finds mistakes and starts nothing. Gives the function that starts it. */
  check(model: Model, root: string, problems: Problems): Promise<StartExtension>;
}

export type StartExtension = (runtime: Runtime) => Promise<RunningExtension>;

export interface RunningExtension extends RequestHooks {
  /** What its routes do, by their ids. */
  readonly runs?: Readonly<Record<string, CompiledRoute['run']>>;
}

/** A request or a forward, as a report imagines it. */
export interface Visit {
  readonly found: Resolution;
  readonly path: string;
  readonly contextPath: string;
  readonly dispatcher: Dispatcher;
  /** What earlier effects on this request have spent. */
  readonly spent: readonly object[];
}

export interface Effect {
  readonly rows: readonly Sourced<string>[];
  /** Where it sends the request, which then never gets to what was found. */
  readonly diversion?: { readonly url: string; readonly redirect: boolean; readonly by: string };
  /** Its name, if it runs first and so may be checking anything. */
  readonly check?: string;
  /** What it may call, and where it may forward to. */
  readonly calls?: readonly Call[];
  readonly forwards?: readonly string[];
  /** What the page that was found may call, by a POST to this path. */
  readonly posts?: { readonly path: string; readonly calls: readonly Call[] };
  /** Something that applies to a request only once. */
  readonly spends?: object;
}

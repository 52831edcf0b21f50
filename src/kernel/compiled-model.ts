import type { Services } from '../container/services.js';
import type { ApplicationScope, RouteInfo, User } from '../http/context.js';
import type { Eventually } from '../http/eventually.js';
import { Exchange, type BodySettings, type RequestContext, type Step } from '../http/exchange.js';
import type { Failure } from '../http/failure.js';
import type { Logger } from '../http/logger.js';
import type { Reply } from '../http/reply.js';
import type { Control, ControlKind } from '../model/controls.js';
import type { Call } from '../model/handlers.js';
import type { Model } from '../model/model.js';
import type { Route } from '../model/routes.js';
import type { ControlLookup } from '../routing/control-lookup.js';
import type { FilterLookup } from '../routing/filter-lookup.js';
import type { Links } from '../routing/links.js';
import type { ProxyPrefix } from '../routing/proxy-prefix.js';
import type { Resolution } from '../routing/resolution.js';
import type { Resolver } from '../routing/resolver.js';
import type { UserRouters } from '../routing/user-routers.js';
import type { AllowedOrigins } from '../security/cross-site.js';
import type { SessionPolicy, Sessions } from '../sessions/sessions.js';
import type { Validate } from '../validation/compile.js';
import type { ViewCatalogue } from '../views/catalogue.js';
import type { Renderer } from '../views/renderer.js';
import type { Traffic } from '../server/traffic.js';

/** What runs for as long as the application does. */
export interface Runtime {
  readonly root: string;
  readonly services: Services;
  readonly views: ViewCatalogue;
  readonly routers: UserRouters;
  readonly logger: Logger;
  readonly sessions: Sessions;
  /** Aborted when the application begins to close. */
  readonly closing: AbortSignal;
  readonly isDevelopment: boolean;
  /** The port on which the `tls` option listens. */
  httpsPort?: number;
  /** The one on which a new request would begin. */
  currentModel(): CompiledModel;
  /** Makes something once, which then outlives reloads and is closed with the application. */
  keep<T extends { close(): unknown }>(type: new (runtime: Runtime) => T): T;
}

/** What finds the way of a request. The server and the `foyer` command share it. */
export interface Lookups {
  readonly model: Model;
  readonly resolver: Resolver;
  readonly controlsFor: ControlLookup;
  readonly filtersFor: FilterLookup;
}

/** One configuration as ready functions. A request keeps the one on which it began. */
export interface CompiledModel extends Lookups {
  readonly runtime: Runtime;
  readonly traffic: Traffic;
  /** Decoded, as in a canonical path. */
  readonly contextPath: string;
  readonly proxyPrefix: ProxyPrefix | undefined;
  readonly routes: Pick<ReadonlyMap<Route, CompiledRoute>, 'get'>;
  readonly calls: ReadonlyMap<Call, CompiledHandler>;
  readonly controlSteps: ReadonlyMap<ControlKind, ControlStep>;
  /** Absent unless a `<path>` has a control for the stages before the route is known. */
  readonly controlsOnPath: ((path: string) => readonly Control[]) | undefined;
  readonly filters: ReadonlyMap<string, Step>;
  readonly hooks: readonly RequestHooks[];
  /** Those that every answer meets. */
  readonly finishers: readonly Finisher[];
  /** Recognises a user without a session. */
  readonly identify: ((ctx: KernelContext) => Eventually<User | undefined>) | undefined;
  /** Does its work once in a request. Without `found`, it looks up what the path leads to. */
  readonly refreshUser: ((ctx: KernelContext, found?: Resolution) => Eventually<void>) | undefined;
  readonly catching: Catching | undefined;
  readonly loginPrompt: LoginPrompt;
  readonly monitor: Monitor | undefined;
  readonly applicationScope: ApplicationScope;
  readonly bodySettings: BodySettings;
  readonly sessionPolicy: SessionPolicy;
  readonly links: Links;
  readonly renderer: Renderer;
}

export interface CompiledRoute {
  readonly info: RouteInfo;
  readonly allowedOrigins: AllowedOrigins;
  readonly bodySettings: BodySettings;
  readonly provide: Provider;
  /** Gives what the handler returned. */
  readonly run: (ctx: KernelContext, controls: readonly Control[]) => unknown;
  /** Answers a browser's failed form with the method that `show` names. Throws any other error. */
  readonly show?: (ctx: KernelContext, error: unknown) => Promise<void>;
}

export type Provider = (ctx: RequestContext) => Eventually<object>;

export interface CompiledHandler {
  readonly validate: Validate | undefined;
  readonly provide: Provider;
  /** Whoever calls it wants what it returns, and not an answer made of that. */
  readonly keepsResult?: boolean;
  readonly call: (ctx: RequestContext, instance: object, form: unknown) => unknown;
}

/** What one kind of control does to a request. */
export interface ControlStep<C extends Control = Control> {
  /** Throws a `Refusal` to say no. Gives a promise only if it has to wait. */
  check?(ctx: KernelContext, control: C): Eventually<void>;
  /** In the stages `body` and `handler`. `next` resolves to what the handler returned. */
  around?(ctx: KernelContext, control: C, next: (ctx: KernelContext) => Promise<unknown>): unknown;
  /** An error's answer takes the place of whatever was begun. */
  onError?(ctx: KernelContext, control: C, failure: Failure): void;
}

/** Where an extension joins the way of a request. */
export interface RequestHooks {
  /** A step between the filters and what was found, for a request or a forward. */
  stepFor?(ctx: KernelContext, found: Resolution): Step | undefined;
  finisherFor?(ctx: KernelContext, found: Resolution): Finisher | undefined;
}

/** Runs `work`, and lets a `@Catch` answer what it throws. Without `found`, only a global one. */
export type Catching = (
  ctx: KernelContext,
  work: (ctx: KernelContext) => Eventually<Reply | undefined>,
  found?: Resolution,
) => Eventually<Reply | undefined>;

export type Serve = (ctx: KernelContext) => Promise<void>;

/** Stands around a whole request, to log or to measure it. */
export type Monitor = (ctx: KernelContext, serve: Serve) => Promise<void>;

/** Changes an answer that is otherwise whole. */
export interface Finisher {
  onContext(ctx: RequestContext): Eventually<void>;
  /** The same, and quicker, for a page that has no status or header of its own. */
  inText?(page: string): string;
}

/** How a client is asked to log in, besides the named URL `login`. */
export interface LoginPrompt {
  /** For `WWW-Authenticate`. */
  readonly challenge?: string;
  /** A page that is shown in place of what was asked for, and the end of the path it posts to. */
  readonly form?: { readonly page: string; readonly action: string };
}

export class KernelExchange extends Exchange {
  /** The canonical URL that the client asked for, with the context path and the query. */
  clientUrl = '';
  /** The client's path is not below the context path. */
  isOutside = false;
  /** What the latest dispatch found, and the controls that it met. */
  found: Resolution | undefined;
  controls: readonly Control[] | undefined;
  /** What monitors name: the first route reached, or else what answered. Never an error page. */
  destination: Resolution | undefined;
  /** The outcome that the handler named, for the log. */
  outcome: string | undefined;
  finishers: readonly Finisher[];

  constructor(readonly compiled: CompiledModel) {
    super(compiled.bodySettings);
    this.finishers = compiled.finishers;
  }
}

export type KernelContext = { readonly exchange: KernelExchange } & RequestContext;

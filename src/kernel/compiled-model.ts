import type { ApplicationScope, RouteInfo, Users } from '../http/context.js';
import { Exchange, type BodySettings, type RequestContext, type Step } from '../http/exchange.js';
import type { Logger } from '../http/logger.js';
import type { Guard } from '../model/controls.js';
import type { Route } from '../model/routes.js';
import type { Finish, Pages } from '../extensions/page-injection/step.js';
import type { Links } from '../routing/links.js';
import type { Resolution } from '../routing/resolution.js';
import type { AllowedOrigins } from '../security/cross-site.js';
import type { SessionPolicy, Sessions } from '../sessions/sessions.js';
import type { Renderer } from '../views/renderer.js';
import type { Project } from '../startup/project.js';
import type { CheckedModel } from '../startup/check-model.js';
import type { Running } from '../startup/components.js';
import type { Traffic } from './traffic.js';

export interface CompiledRoute {
  readonly info: RouteInfo;
  readonly allowedOrigins: AllowedOrigins;
  readonly bodySettings: BodySettings;
  /** Reads the body, validates, calls the handler, and gives what that returned. */
  readonly run: (ctx: KernelContext) => unknown;
}

/** What runs for as long as the application does. */
export interface Runtime {
  readonly project: Project;
  readonly logger: Logger;
  readonly sessions: Sessions;
  /** Aborted when the application begins to close. */
  readonly closing: AbortSignal;
  readonly isDevelopment: boolean;
  /** The port on which the `tls` option listens. */
  httpsPort?: number;
}

/** One configuration as ready functions. A request keeps the table on which it began. */
export interface CompiledModel extends CheckedModel {
  readonly runtime: Runtime;
  readonly traffic: Traffic;
  /** Decoded, as in a canonical path. */
  readonly contextPath: string;
  readonly routes: ReadonlyMap<Route, CompiledRoute>;
  readonly filters: ReadonlyMap<string, Step>;
  readonly components: readonly Running[];
  readonly applicationScope: ApplicationScope;
  readonly bodySettings: BodySettings;
  readonly sessionPolicy: SessionPolicy;
  readonly links: Links;
  readonly renderer: Renderer;
  readonly users: Users | undefined;
  readonly ruleFor?: (ctx: RequestContext, spellings: readonly string[]) => Step | undefined;
  readonly pages?: Pages;
}

export class KernelExchange extends Exchange {
  /** The canonical URL that the client asked for, with the context path and the query. */
  clientUrl = '';
  /** The client's path is not below the context path. */
  isOutside = false;
  /** What the latest dispatch found, and the guards that it met. */
  found: Resolution | undefined;
  guards: readonly Guard[] | undefined;
  /** The outcome that the handler named, for the log. */
  outcome: string | undefined;
  inject: Finish | undefined;

  constructor(readonly compiled: CompiledModel) {
    super(compiled.bodySettings);
  }
}

export type KernelContext = { readonly exchange: KernelExchange } & RequestContext;

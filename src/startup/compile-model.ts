import type { ApplicationScope, Scope, Users } from '../http/context.js';
import type { RequestContext, Step } from '../http/exchange.js';
import { defaultLimits } from '../http/limits.js';
import { forgetContent, isAnswered, settle } from '../http/reply.js';
import { Result } from '../http/results.js';
import { addTo } from '../model/groups.js';
import type { Guard } from '../model/controls.js';
import type { Call } from '../model/handlers.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import { Links } from '../routing/links.js';
import type { Scripts } from '../extensions/dispatch-rules/scripts/scripts.js';
import { admits } from '../kernel/controls.js';
import { Renderer } from '../views/renderer.js';
import { beanProvider } from './beans.js';
import type { Blueprint } from './check-model.js';
import { compileRoutes, valuesOf } from './compile-routes.js';
import { callIfPresent, type Running } from './components.js';
import { conclude } from '../kernel/dispatch.js';
import type { Provider } from '../kernel/invocation.js';
import { createSite } from '../kernel/steering.js';
import type { KernelContext, Runtime, Table } from '../kernel/compiled-model.js';
import { Traffic } from '../kernel/traffic.js';

/** What has been started for a table. */
export interface Started extends Pick<Table, 'components' | 'applicationScope' | 'sessionPolicy'> {
  readonly scripts: Scripts | undefined;
}

/** Turns a checked blueprint into the functions that requests run. */
export async function compileTable(
  runtime: Runtime,
  blueprint: Blueprint,
  { scripts, ...started }: Started,
  problems: Problems,
): Promise<Table> {
  const { application } = runtime;
  const { options, views, services } = application;
  const { model, viewHelpers: helpers } = blueprint;
  const links = new Links(model, () => runtime.httpsPort);
  const bodySettings = {
    limits: { ...defaultLimits, ...options.limits },
    encoding: model.settings.requestEncoding?.value,
  };
  const { users } = options;
  const filters = started.components.filter(({ kind }) => kind === 'filter');

  return {
    ...blueprint,
    ...started,
    ...(await compileRulesAndPages(runtime, blueprint, scripts, problems)),
    runtime,
    traffic: new Traffic(),
    contextPath: model.settings.contextPath?.value ?? '',
    routes: await compileRoutes(application, blueprint, started.components, bodySettings),
    filters: new Map(filters.map((filter) => [filter.name, filterStep(filter)])),
    bodySettings,
    links,
    renderer: new Renderer(model, { views, links, helpers, allows: compileAllows(blueprint) }),
    users: typeof users === 'function' ? ((await services.get(users)) as Users) : users,
  };
}

/** The one application scope, as seen with one configuration's parameters. */
export function applicationScopeFor(shared: Scope, model: Model): ApplicationScope {
  const parameters = valuesOf(model.parameters);
  return new Proxy(shared, {
    get: (scope, name) => (name === 'parameters' ? parameters : Reflect.get(scope, name)),
  }) as ApplicationScope;
}

/** A filter answers through the context, or by returning what a handler would. */
function filterStep({ instance }: Running): Step {
  return async (ctx, next) => {
    let rest: Promise<void> | undefined;
    let restIsOver = false;
    const runRest = (): Promise<void> => {
      rest = next().finally(() => (restIsOver = true));
      rest.catch(() => undefined);
      return rest;
    };
    const result = await callIfPresent(instance, 'doFilter', ctx, runRest);
    // A filter ported from Java may call `next` without waiting for it.
    if (!restIsOver) await rest;
    const answersInstead = !rest && result !== undefined && !isAnswered(ctx);
    if (!(result instanceof Result) && !answersInstead) return;
    if (rest) {
      forgetContent(ctx);
      // A filter that gives an error its own page keeps the error's status.
      if (ctx.status < 400) ctx.status = 200;
    }
    settle(ctx, await conclude(ctx as KernelContext, result));
  };
}

function compileAllows({ model }: Blueprint): (ctx: RequestContext, routeId: string) => boolean {
  const guardsById = new Map<string, (readonly Guard[])[]>();
  for (const { id, guards } of model.routes) addTo(guardsById, id, guards);
  return (ctx, id) => guardsById.get(id)?.some((guards) => admits(guards, () => ctx.user)) ?? false;
}

async function compileRulesAndPages(
  { application }: Runtime,
  blueprint: Blueprint,
  scripts: Scripts | undefined,
  problems: Problems,
): Promise<Pick<Table, 'ruleFor' | 'pages'>> {
  const { model, calls, scriptSet } = blueprint;
  const beans = new Map<Call, Provider>();
  for (const call of calls) beans.set(call, await beanProvider(call, application.services));
  const site = createSite(blueprint, beans);

  let ruleFor: Table['ruleFor'];
  let pages: Table['pages'];
  if (scripts && scriptSet) {
    const { compileDispatchRules } = await import('../extensions/dispatch-rules/step.js');
    ruleFor = compileDispatchRules(model, site, scripts, scriptSet);
  }
  if (model.pageRules.length > 0) {
    const { compilePages } = await import('../extensions/page-injection/step.js');
    pages = await compilePages(model, site, application.root, problems);
  }
  return { ruleFor, pages };
}

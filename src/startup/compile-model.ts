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
import type { CheckedModel } from './check-model.js';
import { compileRoutes, valuesOf } from './compile-routes.js';
import { callIfPresent, type Running } from './components.js';
import { conclude } from '../kernel/dispatch.js';
import type { Provider } from '../kernel/invocation.js';
import { createSite } from '../kernel/steering.js';
import type { KernelContext, Runtime, CompiledModel } from '../kernel/compiled-model.js';
import { Traffic } from '../kernel/traffic.js';

/** What has been started for a table. */
export interface Started extends Pick<
  CompiledModel,
  'components' | 'applicationScope' | 'sessionPolicy'
> {
  readonly scripts: Scripts | undefined;
}

/** Turns a checked blueprint into the functions that requests run. */
export async function compileModel(
  runtime: Runtime,
  checked: CheckedModel,
  { scripts, ...started }: Started,
  problems: Problems,
): Promise<CompiledModel> {
  const { project } = runtime;
  const { options, views, services } = project;
  const { model, viewHelpers: helpers } = checked;
  const links = new Links(model, () => runtime.httpsPort);
  const bodySettings = {
    limits: { ...defaultLimits, ...options.limits },
    encoding: model.settings.requestEncoding?.value,
  };
  const { users } = options;
  const filters = started.components.filter(({ kind }) => kind === 'filter');

  return {
    ...checked,
    ...started,
    ...(await compileRulesAndPages(runtime, checked, scripts, problems)),
    runtime,
    traffic: new Traffic(),
    contextPath: model.settings.contextPath?.value ?? '',
    routes: await compileRoutes(project, checked, started.components, bodySettings),
    filters: new Map(filters.map((filter) => [filter.name, filterStep(filter)])),
    bodySettings,
    links,
    renderer: new Renderer(model, { views, links, helpers, allows: compileAllows(checked) }),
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

function compileAllows({ model }: CheckedModel): (ctx: RequestContext, routeId: string) => boolean {
  const guardsById = new Map<string, (readonly Guard[])[]>();
  for (const { id, guards } of model.routes) addTo(guardsById, id, guards);
  return (ctx, id) => guardsById.get(id)?.some((guards) => admits(guards, () => ctx.user)) ?? false;
}

async function compileRulesAndPages(
  { project }: Runtime,
  checked: CheckedModel,
  scripts: Scripts | undefined,
  problems: Problems,
): Promise<Pick<CompiledModel, 'ruleFor' | 'pages'>> {
  const { model, calls, scriptSet } = checked;
  const beans = new Map<Call, Provider>();
  for (const call of calls) beans.set(call, await beanProvider(call, project.services));
  const site = createSite(checked, beans);

  let ruleFor: CompiledModel['ruleFor'];
  let pages: CompiledModel['pages'];
  if (scripts && scriptSet) {
    const { compileDispatchRules } = await import('../extensions/dispatch-rules/step.js');
    ruleFor = compileDispatchRules(model, site, scripts, scriptSet);
  }
  if (model.pageRules.length > 0) {
    const { compilePages } = await import('../extensions/page-injection/step.js');
    pages = await compilePages(model, site, project.root, problems);
  }
  return { ruleFor, pages };
}

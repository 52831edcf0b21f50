import { controlDefinitions } from '../controls/list.js';
import type { ApplicationScope, Scope, Users } from '../http/context.js';
import { after } from '../http/eventually.js';
import { defaultLimits } from '../http/limits.js';
import type { CompiledHandler, CompiledModel, ControlStep } from '../kernel/compiled-model.js';
import type { Monitor, Runtime } from '../kernel/compiled-model.js';
import { Traffic } from '../server/traffic.js';
import type { ControlKind } from '../model/controls.js';
import type { Call } from '../model/handlers.js';
import type { Model } from '../model/model.js';
import { monitorFor } from '../monitoring/monitors.js';
import { compilePathLookup } from '../routing/control-lookup.js';
import { Links } from '../routing/links.js';
import type { Login } from '../servlet/login.js';
import { Renderer } from '../views/renderer.js';
import type { CheckedModel } from './check-model.js';
import { compileAllows } from './compile-allows.js';
import { compileCall } from './compile-handler.js';
import { compileRoutes, valuesOf } from './compile-routes.js';
import type { Running } from './components.js';
import type { Options } from './options.js';
import { compileRefreshUser } from './refresh-user.js';

/** What has been started for one configuration. */
export interface Started extends Pick<CompiledModel, 'applicationScope' | 'sessionPolicy'> {
  readonly components: readonly Running[];
}

/** Turns a checked model into the functions that requests run. */
export async function compileModel(
  checked: CheckedModel,
  options: Options,
  runtime: Runtime,
  { components, ...started }: Started,
): Promise<CompiledModel> {
  const { views, services } = runtime;
  const { model, resolver, controlsFor, filtersFor, finishers, viewHelpers: helpers } = checked;
  const { modelViews } = checked;
  const links = new Links(model, () => runtime.httpsPort);
  const bodySettings = {
    limits: { ...defaultLimits, ...options.limits },
    encoding: model.settings.requestEncoding?.value,
  };
  const filters = components.filter(({ kind }) => kind === 'filter');
  const hooks = await Promise.all(checked.extensionStarts.map((start) => start(runtime)));
  const login = await loginOf(model, options, runtime);
  const builtInRuns = Object.assign({}, login.runs, ...hooks.map(({ runs }) => runs));
  const routes = await compileRoutes(services, checked, components, bodySettings, builtInRuns);

  return {
    ...started,
    model,
    resolver,
    controlsFor,
    filtersFor,
    finishers,
    runtime,
    traffic: new Traffic(),
    contextPath: model.settings.contextPath?.value ?? '',
    proxyPrefix: checked.proxyPrefix,
    routes,
    catching: await catchingOf(checked, routes, runtime),
    calls: await compileCalls(checked, runtime),
    controlSteps: await startControls(checked, runtime),
    controlsOnPath: compilePathLookup(model),
    filters: await compileFilters(filters),
    hooks,
    identify: identifyBy(options.identify, login.identify),
    refreshUser: options.refreshUser && (await compileRefreshUser(options.refreshUser, runtime)),
    loginPrompt: login.prompt,
    monitor: behindProxy(checked, await monitorFor(model, runtime.logger)),
    bodySettings,
    links,
    renderer: new Renderer(model, {
      views,
      links,
      helpers,
      modelViews,
      allows: compileAllows(checked),
    }),
  };
}

function behindProxy({ proxyPrefix }: CheckedModel, monitor?: Monitor): Monitor | undefined {
  if (!proxyPrefix) return monitor;
  return (ctx, serve) => {
    proxyPrefix.watch(ctx.res);
    return monitor ? monitor(ctx, serve) : serve(ctx);
  };
}

/** The one application scope, as seen with one configuration's parameters. */
export function applicationScopeFor(shared: Scope, model: Model): ApplicationScope {
  const parameters = valuesOf(model.parameters);
  return new Proxy(shared, {
    get: (scope, name) => (name === 'parameters' ? parameters : Reflect.get(scope, name)),
  }) as ApplicationScope;
}

async function loginOf({ settings }: Model, { users }: Options, runtime: Runtime): Promise<Login> {
  const built =
    typeof users === 'function' ? ((await runtime.services.get(users)) as Users) : users;
  if (!settings.login) return { prompt: {} };
  const { compileLogin } = await import('../servlet/login.js');
  return compileLogin(settings.login.value, built);
}

async function catchingOf(
  { catchers }: CheckedModel,
  routes: CompiledModel['routes'],
  runtime: Runtime,
): Promise<CompiledModel['catching']> {
  if (!catchers) return undefined;
  const { compileCatching } = await import('../catching/step.js');
  return compileCatching(catchers, routes, runtime);
}

/** Asks the option `identify` first. */
function identifyBy(own: Options['identify'], other: Login['identify']): CompiledModel['identify'] {
  if (!other) return own;
  return (ctx) => after(own?.(ctx), (user) => user ?? other(ctx));
}

async function compileFilters(filters: readonly Running[]): Promise<CompiledModel['filters']> {
  if (filters.length === 0) return new Map();
  const { filterStep } = await import('../filters/step.js');
  return new Map(filters.map(({ name, instance }) => [name, filterStep(instance)]));
}

async function compileCalls(
  { calls, validations }: CheckedModel,
  { services }: Runtime,
): Promise<Map<Call, CompiledHandler>> {
  const compiled = new Map<Call, CompiledHandler>();
  for (const call of calls) {
    const { beanProvider } = await import('./beans.js');
    compiled.set(call, {
      provide: await beanProvider(call, services),
      validate: validations.get(call),
      call: await compileCall(call.handler, services),
    });
  }
  return compiled;
}

async function startControls(
  { controlsByKind }: CheckedModel,
  runtime: Runtime,
): Promise<Map<ControlKind, ControlStep>> {
  const steps = new Map<ControlKind, ControlStep>();
  for (const definition of controlDefinitions) {
    const controls = controlsByKind.get(definition) ?? [];
    steps.set(definition, await definition.start(controls, runtime));
  }
  return steps;
}

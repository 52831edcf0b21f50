import type { Services } from '../container/services.js';
import type { BodySettings } from '../http/exchange.js';
import { runHandler } from '../kernel/request.js';
import type { Class } from '../model/classes.js';
import { isDisabled } from '../model/controls.js';
import type { Sourced } from '../model/origin.js';
import { crossOriginsOf, type Route } from '../model/routes.js';
import type { CheckedModel } from './check-model.js';
import { compileCall } from './compile-handler.js';
import type { Running } from './components.js';
import type { CompiledModel, CompiledRoute, Provider } from '../kernel/compiled-model.js';

type Work = Pick<CompiledRoute, 'provide' | 'run' | 'show'>;

const noValues = Object.freeze({});

export function valuesOf<T>(
  settings: ReadonlyMap<string, Sourced<T>>,
): Readonly<Record<string, T>> {
  if (settings.size === 0) return noValues;
  return Object.freeze(Object.fromEntries([...settings].map(([name, { value }]) => [name, value])));
}

/** Decides all that can be known of each route before its first request. */
export async function compileRoutes(
  services: Services,
  { model, validations, formPages }: CheckedModel,
  components: readonly Running[],
  bodySettings: BodySettings,
  builtInRuns: Readonly<Record<string, CompiledRoute['run']>>,
): Promise<CompiledModel['routes']> {
  const providers = new Map<Class, Provider>();
  const servlets = new Map(
    components.filter(({ kind }) => kind === 'servlet').map((one) => [one.name, one]),
  );

  async function providerFor({ id, source, handler }: Route): Promise<Provider> {
    if (!handler) return () => ({});
    const { type } = handler;
    const servlet = source === 'servlet' ? servlets.get(id) : undefined;
    if (servlet?.type === type) return () => servlet.instance;
    const provider = providers.get(type) ?? (await services.provider(type));
    providers.set(type, provider);
    return provider;
  }

  async function builtInRunOf({ movedTo, builtIn = '' }: Route): Promise<Work['run'] | undefined> {
    if (!movedTo) return builtInRuns[builtIn];
    return (await import('./old-paths.js')).compileOldPath(movedTo);
  }

  async function workOf(route: Route): Promise<Work> {
    const provide = await providerFor(route);
    const call = await compileCall(route.handler, services);
    const target = { provide, validate: validations.get(route), call };
    const page = formPages.get(route);
    if (page) {
      const { showingFailures } = await import('./show-form.js');
      return { provide, ...(await showingFailures(target, page, validations, services)) };
    }
    const ownRun = await builtInRunOf(route);
    return { provide, run: ownRun ?? ((ctx, controls) => runHandler(ctx, target, controls)) };
  }

  const compiled = new Map<Route, CompiledRoute>();
  function add(route: Route, { provide, run, show }: Work): CompiledRoute {
    const { id, uploads } = route;
    const record = {
      info: Object.freeze({ id, parameters: valuesOf(route.parameters) }),
      allowedOrigins: crossOriginsOf(route),
      bodySettings: uploads ? { ...bodySettings, uploads } : bodySettings,
      provide,
      run,
      show,
    };
    compiled.set(route, record);
    return record;
  }

  // Routes that do nothing but call the same handler share their functions. A file may have very
  // many, so each gets a record of its own only when it is first asked for.
  const shared = new Map<Route['handler'], Work>();
  function addPlain(route: Route): CompiledRoute | undefined {
    const work = shared.get(route.handler);
    return work && !isDisabled(route.controls) ? add(route, work) : undefined;
  }

  for (const route of model.routes.filter(({ controls }) => !isDisabled(controls))) {
    const { source, handler } = route;
    const isPlain = source === 'request' && !validations.has(route) && !formPages.has(route);
    if (!isPlain) add(route, await workOf(route));
    else if (!shared.has(handler)) shared.set(handler, await workOf(route));
  }
  return { get: (route) => compiled.get(route) ?? addPlain(route) };
}

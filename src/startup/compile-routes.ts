import { readBody } from '../binding/body.js';
import type { BodySettings } from '../http/exchange.js';
import { settle } from '../http/reply.js';
import { redirect } from '../http/results.js';
import type { Class } from '../model/classes.js';
import { isDisabled } from '../model/controls.js';
import type { Sourced } from '../model/origin.js';
import type { Route } from '../model/routes.js';
import { formLogin } from '../servlet/login.js';
import type { Project } from './project.js';
import type { CheckedModel } from './check-model.js';
import type { Running } from './components.js';
import { forward } from '../kernel/dispatch.js';
import { compileInvocation, type Provider } from '../kernel/invocation.js';
import type { CompiledRoute, KernelContext } from '../kernel/compiled-model.js';

const noValues = Object.freeze({});

export function valuesOf<T>(
  settings: ReadonlyMap<string, Sourced<T>>,
): Readonly<Record<string, T>> {
  if (settings.size === 0) return noValues;
  return Object.freeze(Object.fromEntries([...settings].map(([name, { value }]) => [name, value])));
}

/** Decides all that can be known of each route before its first request. */
export async function compileRoutes(
  { services }: Project,
  { model, validations }: CheckedModel,
  components: readonly Running[],
  bodySettings: BodySettings,
): Promise<Map<Route, CompiledRoute>> {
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

  const compiled = new Map<Route, CompiledRoute>();
  for (const route of model.routes.filter(({ guards }) => !isDisabled(guards))) {
    const { id, handler, uploads } = route;
    const provide = await providerFor(route);
    const invoke = compileInvocation(handler, validations.get(route));
    compiled.set(route, {
      info: Object.freeze({ id, parameters: valuesOf(route.parameters) }),
      allowedOrigins: handler?.crossOrigins ?? [],
      bodySettings: uploads ? { ...bodySettings, uploads } : bodySettings,
      run: builtInRunOf(route) ?? ((ctx) => invoke(ctx, provide)),
    });
  }
  return compiled;
}

function builtInRunOf({ builtIn }: Route): CompiledRoute['run'] | undefined {
  if (builtIn === 'form-login') return logInByForm;
  if (builtIn === 'page-events') return (ctx) => ctx.exchange.compiled.pages?.handleEvent(ctx);
  if (builtIn === 'page-client') return (ctx) => ctx.exchange.compiled.pages?.serveClient(ctx);
  return undefined;
}

async function logInByForm(ctx: KernelContext): Promise<unknown> {
  const { users, model } = ctx.exchange.compiled;
  await readBody(ctx);
  const firstAskedFor = await formLogin(ctx, users);
  if (firstAskedFor !== undefined) return redirect(firstAskedFor);

  const login = model.settings.login?.value;
  // Like the login page, the error page is shown whatever guards its path.
  if (login?.method === 'FORM') settle(ctx, await forward(ctx, login.errorPage, 'error'));
  return undefined;
}

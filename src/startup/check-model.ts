import type { CheckedCatchers } from '../catching/check.js';
import type { Need } from '../container/services.js';
import type { LinkedExtension, StartExtension } from '../extensions/extension.js';
import type { Finisher, Lookups } from '../kernel/compiled-model.js';
import type { Control, ControlKind } from '../model/controls.js';
import { compileControlLookup } from '../routing/control-lookup.js';
import { compileFilterLookup } from '../routing/filter-lookup.js';
import type { ProxyPrefix } from '../routing/proxy-prefix.js';
import { Resolver } from '../routing/resolver.js';
import { HttpError } from '../http/errors.js';
import type { Call, Handler } from '../model/handlers.js';
import { assembleModel } from '../model/layering/assemble.js';
import type { Model } from '../model/model.js';
import { optionOrigin } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import type { Validate } from '../validation/compile.js';
import { warnOfQuotedValues } from '../views/icu.js';
import type { ModelViewParts } from '../views/model-scope.js';
import { checkControls, groupControls, needsOfControls, withAddedPaths } from './check-controls.js';
import type { Project } from './project.js';
import { checkFormPages, type FormPage } from './check-form-pages.js';
import { warnOfIdleControls } from './check-idle-controls.js';
import { checkForms } from './check-forms.js';
import { warnOfPrefixedPatterns } from './check-patterns.js';
import { ModelChecks } from './check-routes.js';
import {
  catchersOf,
  checkMoves,
  checkParameters,
  checkProbes,
  constraintsOf,
  modelViewsOf,
  needsOfArguments,
  proxyPrefixOf,
  readFiles,
  responseEncodingOf,
  viewHelpersOf,
} from './check-when-used.js';
import { layerOfOptions } from './options.js';
import { checkSettings } from './check-settings.js';
import type { Configuration } from './read-files.js';
import { swapServices } from './swap-services.js';
import { isRefreshingClass } from './refresh-user.js';

/** One configuration, checked and indexed, with nothing started. The `foyer` command reads it. */
export interface CheckedModel extends Lookups {
  /** Every file that was read. */
  readonly files: readonly string[];
  readonly controlsByKind: ReadonlyMap<ControlKind, readonly Control[]>;
  /** Those that the files use, by their root elements. */
  readonly extensions: ReadonlyMap<string, LinkedExtension>;
  readonly extensionStarts: readonly StartExtension[];
  /** The methods that extensions call. */
  readonly calls: readonly Call[];
  /** Absent where no `@Catch` applies. */
  readonly catchers: CheckedCatchers | undefined;
  readonly formPages: ReadonlyMap<Route, FormPage>;
  readonly validations: ReadonlyMap<Route | Call, Validate | undefined>;
  readonly viewHelpers: Readonly<Record<string, object>>;
  /** Absent where no view has `@model`. */
  readonly modelViews: ModelViewParts | undefined;
  readonly finishers: readonly Finisher[];
  readonly proxyPrefix: ProxyPrefix | undefined;
}

/** Lays the files over the application and finds every mistake. It is usable only without errors. */
export async function checkModel(
  project: Project,
  configuration: readonly string[],
  problems: Problems,
): Promise<CheckedModel> {
  const { options, root, views } = project;
  const read = await readFiles(configuration, root, problems);
  const { model, extensions } = await assemble(project, read, problems);
  const linked = [...extensions.values()];
  const calls = linked.flatMap((extension) => extension.calls);

  await swapServices(project, model, calls, problems);
  await checkParameters(project, model, read.layers, problems);
  const checks = new ModelChecks(model, linked, views, problems);
  checks.run();
  for (const { handler } of calls) checks.checkHandler(handler);
  checkSettings(model, options, problems);
  warnOfQuotedValues(model.messages, problems);
  const constraints = await constraintsOf(model, problems);
  const formPages = checkFormPages(model.routes, problems);
  const unrouted = [...formPages.values()].flatMap(({ handler, route }) => (route ? [] : handler));
  const controlsByKind = groupControls(model, [...calls, ...unrouted]);
  const routesAndCalls = [...model.routes, ...calls];
  const forms = await checkForms(routesAndCalls, model.messages, project.services, problems);
  const catchers = await catchersOf(project, model, problems);
  const handlers = handlersOf(routesAndCalls);
  const needs = [
    ...(catchers?.needs ?? []),
    ...(await needsOfArguments([...handlers, ...unrouted], problems)),
    ...forms.needs,
    ...needsOf(project, model, calls),
    ...needsOfControls(controlsByKind),
  ];
  project.services.check(needs, model.parameters, problems);

  const resolver = new Resolver(model, project.resources, problems);
  checks.checkLoginUrl(resolver);
  await checkProbes(model, resolver, problems);
  const controlsFor = compileControlLookup(model, constraints);
  const lookups = { model, resolver, controlsFor, filtersFor: compileFilterLookup(model) };
  checkControls(controlsByKind, lookups, problems);
  warnOfIdleControls(project.code, handlers, problems);
  warnOfPrefixedPatterns(model, project.resources, problems);
  await checkMoves(lookups, problems);

  const viewHelpers = await viewHelpersOf(model, root, problems);
  const encoding = await responseEncodingOf(model, problems);
  const extensionStarts: StartExtension[] = [];
  for (const one of linked) extensionStarts.push(await one.check(model, root, problems));

  return {
    ...lookups,
    files: read.files,
    controlsByKind,
    extensions,
    extensionStarts,
    calls,
    catchers,
    validations: forms.validations,
    formPages,
    viewHelpers,
    modelViews: await modelViewsOf(project, model, problems),
    finishers: encoding ? [encoding] : [],
    proxyPrefix: await proxyPrefixOf(lookups, problems),
  };
}

async function assemble(
  { code, options }: Project,
  configuration: Configuration,
  problems: Problems,
): Promise<Pick<CheckedModel, 'model' | 'extensions'>> {
  const layers = [layerOfOptions(options), ...configuration.layers];
  const { model, linker } = await assembleModel(code, layers, [HttpError], problems);
  const extensions = new Map<string, LinkedExtension>();
  for (const [root, one] of configuration.extensions) extensions.set(root, one.link(linker));

  const linked = [...extensions.values()];
  const routes = [...model.routes, ...linked.flatMap((extension) => extension.routes)];
  const extensionFacts = linked.flatMap(({ facts }) => facts);
  return { model: withAddedPaths({ ...model, routes, extensionFacts }), extensions };
}

/** Each once, since many routes may share one. */
function handlersOf(users: readonly (Route | Call)[]): Handler[] {
  const handlers = new Set<Handler>();
  for (const { handler } of users) if (handler) handlers.add(handler);
  return [...handlers];
}

/** The classes that the container will have to build. */
function needsOf({ options }: Project, model: Model, calls: readonly Call[]): Need[] {
  const { users, refreshUser } = options;
  return [
    ...handlersOf(model.routes),
    ...model.components.map(({ type, origin }) => ({ type, origin, longLived: true })),
    ...calls
      .filter(({ handler }) => !handler.isStatic)
      .map(({ handler: { type }, scope, origin }) => {
        return { type, origin, longLived: scope === 'application' };
      }),
    ...(isRefreshingClass(refreshUser)
      ? [{ type: refreshUser, origin: optionOrigin('refreshUser'), isForRequest: true }]
      : []),
    ...(typeof users === 'function'
      ? [{ type: users, origin: optionOrigin('users'), longLived: true }]
      : []),
  ];
}

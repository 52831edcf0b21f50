import { compileResponseEncoding } from '../servlet/response-charset.js';
import { HttpError } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import type { Class } from '../model/classes.js';
import { actionsBelow } from '../extensions/dispatch-rules/model.js';
import type { Call, Handler, ParameterRule } from '../model/handlers.js';
import type { Layer } from '../model/layer.js';
import { assembleModel } from '../model/layering/assemble.js';
import type { Model } from '../model/model.js';
import { optionOrigin, type Origin } from '../model/origin.js';
import { callsOf } from '../extensions/page-injection/model.js';
import type { Problems } from '../model/problems.js';
import type { Route } from '../model/routes.js';
import { compileFilterLookup, type FilterLookup } from '../routing/filter-lookup.js';
import { Resolver } from '../routing/resolver.js';
import type { ScriptSet } from '../extensions/dispatch-rules/scripts/check.js';
import { warnOfConstraints } from '../servlet/constraint-warnings.js';
import { compileGuardLookup, type GuardLookup } from '../routing/control-lookup.js';
import { compileValidation, type Validate } from '../validation/compile.js';
import { loadViewHelpers } from '../views/helpers.js';
import type { Project } from './project.js';
import { ModelChecks } from './check-routes.js';
import { layerOfOptions } from './options.js';
import { checkSettings } from './check-settings.js';

/** One configuration, checked and indexed, with nothing started. The `foyer` command reads it. */
export interface CheckedModel {
  readonly model: Model;
  /** Every file that was read. */
  readonly files: readonly string[];
  readonly resolver: Resolver;
  readonly guardsFor: GuardLookup;
  readonly filtersFor: FilterLookup;
  /** The methods that dispatch rules and pages call. */
  readonly calls: readonly Call[];
  readonly validations: ReadonlyMap<Route | Call, Validate | undefined>;
  readonly viewHelpers: Readonly<Record<string, object>>;
  readonly encodeText: ((ctx: RequestContext) => void) | undefined;
  readonly scriptSet: ScriptSet | undefined;
}

interface Need {
  readonly type: Class;
  readonly origin: Origin;
  readonly longLived?: boolean;
}

/** Lays the files over the application and finds every mistake. It is usable only without errors. */
export async function checkModel(
  project: Project,
  configuration: readonly string[],
  problems: Problems,
): Promise<CheckedModel> {
  const { options, root, code, views } = project;
  const { layers, files } = await readLayers(configuration, root, problems);
  const model = assembleModel(code, [layerOfOptions(options), ...layers], [HttpError], problems);
  const calls = callsIn(model);

  const checks = new ModelChecks(model, views, problems);
  checks.run([...model.routes.map(({ id }) => id), ...model.urls.keys()]);
  for (const { handler } of calls) checks.checkHandler(handler);
  checkSettings(model, options, problems);
  warnOfConstraints(model, problems);
  project.services.check(needsOf(project, model, calls), model.parameters, problems);

  const validations = new Map<Route | Call, Validate | undefined>();
  for (const user of [...model.routes, ...calls]) {
    const rules = rulesOf(user.handler, 'rules' in user ? user.rules : []);
    const form = user.handler?.form;
    if (form || rules.length > 0) {
      validations.set(user, await compileValidation(form, rules, problems));
    }
  }

  const resolver = new Resolver(model, project.resources, problems);
  checks.checkLoginUrl(resolver);

  return {
    model,
    files,
    resolver,
    guardsFor: compileGuardLookup(model),
    filtersFor: compileFilterLookup(model),
    calls,
    validations,
    viewHelpers: await loadViewHelpers(model, root, problems),
    encodeText: await compileResponseEncoding(model, problems),
    scriptSet: await scriptsOf(model, root, problems),
  };
}

async function readLayers(
  files: readonly string[],
  root: string,
  problems: Problems,
): Promise<{ layers: readonly Layer[]; files: readonly string[] }> {
  if (files.length === 0) return { layers: [], files };
  const { readConfiguration } = await import('./read-files.js');
  return readConfiguration(files, root, problems);
}

async function scriptsOf(
  model: Model,
  root: string,
  problems: Problems,
): Promise<ScriptSet | undefined> {
  if (model.dispatchRules.length === 0) return undefined;
  const { checkScripts } = await import('../extensions/dispatch-rules/scripts/check.js');
  return checkScripts(model, root, problems);
}

function callsIn({ dispatchRules, pageRules }: Model): Call[] {
  const actions = dispatchRules.flatMap(({ action }) => actionsBelow(action));
  const ofRules = actions.flatMap((action) => (action.kind === 'call' ? action.call : []));
  return [...ofRules, ...pageRules.flatMap(callsOf)];
}

function rulesOf(handler: Handler | undefined, added: readonly ParameterRule[]): ParameterRule[] {
  return [...(handler?.rules ?? []), ...added];
}

/** The classes that the container will have to build. */
function needsOf({ options }: Project, model: Model, calls: readonly Call[]): Need[] {
  const { users } = options;
  return [
    ...model.routes.flatMap(({ handler }) => handler ?? []),
    ...model.components.map(({ type, origin }) => ({ type, origin, longLived: true })),
    ...calls
      .filter(({ handler }) => !handler.isStatic)
      .map(({ handler: { type }, scope, origin }) => {
        return { type, origin, longLived: scope === 'application' };
      }),
    ...(typeof users === 'function'
      ? [{ type: users, origin: optionOrigin('users'), longLived: true }]
      : []),
  ];
}

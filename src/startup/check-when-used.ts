// Checks whose code is loaded only if the application has what they check.
import { isCatchUsed } from '../catching/catch.js';
import type { CheckedCatchers } from '../catching/check.js';
import type { Need } from '../container/services.js';
import type { Finisher, Lookups } from '../kernel/compiled-model.js';
import { hasOwnArguments, type Handler } from '../model/handlers.js';
import type { Layer } from '../model/layer.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import type { ConstraintLookup } from '../routing/control-lookup.js';
import type { ProxyPrefix } from '../routing/proxy-prefix.js';
import type { Resolver } from '../routing/resolver.js';
import type { ModelViewParts } from '../views/model-scope.js';
import type { Project } from './project.js';
import type { Configuration } from './read-files.js';

export async function readFiles(
  files: readonly string[],
  root: string,
  problems: Problems,
): Promise<Configuration> {
  if (files.length === 0) return { layers: [], files, extensions: new Map() };
  const { readConfiguration } = await import('./read-files.js');
  return readConfiguration(files, root, problems);
}

export async function catchersOf(
  { code }: Project,
  { routes }: Model,
  problems: Problems,
): Promise<CheckedCatchers | undefined> {
  if (!isCatchUsed()) return undefined;
  const { checkCatchers } = await import('../catching/check.js');
  return checkCatchers(code.classes, routes, problems);
}

export async function needsOfArguments(
  handlers: readonly Handler[],
  problems: Problems,
): Promise<Need[]> {
  if (!handlers.some(hasOwnArguments)) return [];
  const { checkOwnArguments } = await import('./own-arguments.js');
  return checkOwnArguments(handlers, problems);
}

export async function modelViewsOf(
  project: Project,
  model: Model,
  problems: Problems,
): Promise<ModelViewParts | undefined> {
  if (!project.views.uses.model) return undefined;
  const { prepareModelViews } = await import('./model-views.js');
  return prepareModelViews(project, model, problems);
}

export async function proxyPrefixOf(
  { model, resolver }: Lookups,
  problems: Problems,
): Promise<ProxyPrefix | undefined> {
  const path = model.settings.proxyPrefix?.value;
  if (!path) return undefined;
  const { ProxyPrefix } = await import('../routing/proxy-prefix.js');
  const prefix = new ProxyPrefix(path, model, resolver);
  prefix.warnOfTwoMeanings(problems);
  return prefix;
}

export async function checkParameters(
  { services }: Project,
  model: Model,
  layers: readonly Layer[],
  problems: Problems,
): Promise<void> {
  if (layers.length === 0) return;
  const { warnOfMisspeltParameters } = await import('./check-parameters.js');
  warnOfMisspeltParameters(model, layers, () => services.settingNames, problems);
}

export async function constraintsOf(
  model: Model,
  problems: Problems,
): Promise<ConstraintLookup | undefined> {
  if (model.constraints.length === 0) return undefined;
  const { warnOfConstraints } = await import('../servlet/constraint-warnings.js');
  const { compileConstraints } = await import('../servlet/constraints.js');
  warnOfConstraints(model, problems);
  return compileConstraints(model);
}

export async function checkProbes(
  model: Model,
  resolver: Resolver,
  problems: Problems,
): Promise<void> {
  if (!model.settings.health && !model.components.some(({ kind }) => kind === 'health check')) {
    return;
  }
  const { checkHealth } = await import('../health/probes.js');
  checkHealth(model, resolver, problems);
}

export async function checkMoves(lookups: Lookups, problems: Problems): Promise<void> {
  if (!lookups.model.routes.some(({ movedTo }) => movedTo)) return;
  const { checkOldPaths } = await import('./old-paths.js');
  checkOldPaths(lookups, problems);
}

export async function viewHelpersOf(
  model: Model,
  root: string,
  problems: Problems,
): Promise<Record<string, object>> {
  if (model.viewHelpers.size === 0) return {};
  const { loadViewHelpers } = await import('../views/helpers.js');
  return loadViewHelpers(model, root, problems);
}

export async function responseEncodingOf(
  model: Model,
  problems: Problems,
): Promise<Finisher | undefined> {
  if (!model.settings.responseEncoding && model.localeEncodings.size === 0) return undefined;
  const { compileResponseEncoding } = await import('../servlet/response-charset.js');
  return compileResponseEncoding(model, problems);
}

import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { deployedNames } from '../config/environment.js';
import { Services } from '../container/services.js';
import { locatorFor } from '../container/source-places.js';
import { readCode } from '../decorators/read-code.js';
import { extensionEntries } from '../extensions/list.js';
import { PublicFolder } from '../files/public-folder.js';
import { lacksWsPackage } from '../http/handshake.js';
import type { Code } from '../model/code.js';
import { optionOrigin } from '../model/origin.js';
import type { Locate, Problems } from '../model/problems.js';
import type { Resources } from '../routing/resolution.js';
import { UserRouters } from '../routing/user-routers.js';
import { ViewCatalogue } from '../views/catalogue.js';
import { checkAnnotations } from './annotations/check.js';
import { findClasses } from './find-classes.js';
import { checkOptions, type Options } from './options.js';

const defaultFiles = [
  'WEB-INF/web.xml',
  'WEB-INF/controller.xml',
  ...extensionEntries.map(({ root }) => `WEB-INF/${root}.xml`),
  'foyer.xml',
];

/** The options that `testApp` has completed. */
export const testOptions = new WeakSet<Options>();

/** What was built and deployed: all that no reload changes. Nothing in it has been started. */
export interface Project {
  readonly options: Options;
  readonly root: string;
  readonly code: Code;
  readonly services: Services;
  readonly views: ViewCatalogue;
  readonly routers: UserRouters;
  readonly resources: Resources;
  readonly locate: Locate;
}

export async function loadProject(
  given: Options,
  problems: Problems,
  isForDeveloper = process.env.NODE_ENV === 'development',
): Promise<Project> {
  const options = checkOptions(given, problems);
  const root = resolve(options.root ?? '.');
  if (!existsSync(root)) {
    problems.add('bad-option', optionOrigin('root'), `The folder ${root} does not exist.`);
  }

  const classes = await findClasses(options, root, problems);
  const locate = (problems.locate = locatorFor(classes, given));
  if (lacksWsPackage()) (await import('./missing-ws.js')).reportMissingWs(classes, problems);
  const code = readCode(classes, problems);
  await checkAnnotations(code, isForDeveloper, problems);
  const types = classes.map(({ type }) => type);
  const { bind } = options;
  const services = await Services.create(
    types,
    bind && (async (container) => void (await bind(container))),
    testOptions.has(given),
    problems,
  );
  const views = await ViewCatalogue.load(join(root, 'views'), options.views, problems);
  const routers = new UserRouters(options.routers ?? []);
  const publicFolder = new PublicFolder(join(root, 'public'));

  const resources: Resources = {
    findFile: (path) => publicFolder.find(path),
    findPage: (path) => views.findPage(path),
    hasPageFolder: (path) => views.hasPageFolder(path),
    findTarget: (path) => views.findTarget(path),
    routerMethods: (path) => routers.methodsOn(path),
  };
  return { options, root, code, services, views, routers, resources, locate };
}

/** The files that the options and the environment name, whether or not they exist. */
export function candidateFiles({ options, root }: Project): string[] {
  const own = [options.config ?? defaultFiles].flat().map((file) => resolve(root, file));
  const deployed = deployedFiles(root);
  return [...own.filter((file) => !deployed.includes(file)), ...deployed];
}

function deployedFiles(root: string): string[] {
  return deployedNames().map((name) => locate(name, root));
}

/**
 * The files to read now, later over earlier. Only a default one may be missing, and not once it is
 * in use: a deployment that deletes and then copies it must not drop its guards in between.
 */
export function configurationFiles(project: Project, inUse: readonly string[] = []): string[] {
  const { options, root } = project;
  const candidates = candidateFiles(project);
  if (options.config) return candidates;
  const required = [...deployedFiles(root), ...inUse];
  return candidates.filter((file) => required.includes(file) || existsSync(file));
}

/** Below the root, or else below the working directory, where a shell's completion finds it. */
export function locate(name: string, root: string): string {
  const belowRoot = resolve(root, name);
  return !existsSync(belowRoot) && existsSync(name) ? resolve(name) : belowRoot;
}

import type { Class } from '../classes.js';
import type { Code } from '../code.js';
import { none, unionOf } from '../groups.js';
import type { Convention, LinkCall } from '../handlers.js';
import type { Layer } from '../layer.js';
import type { Model } from '../model.js';
import { placeOf } from '../origin.js';
import type { Problems } from '../problems.js';
import { builtInRoute, type Route } from '../routes.js';
import type { Settings } from '../settings.js';
import { Calls } from './calls.js';
import { ClassNames } from './class-names.js';
import { linkComponents, linkErrorPages } from './components.js';
import { Demands } from './demands.js';
import { Drafts, historyOf, type Draft } from './drafts.js';
import type { OldPlace } from './old-paths.js';
import { References } from './references.js';

export interface Assembly {
  readonly model: Model;
  /** For extensions: finds the methods that they call, with all that is demanded of those. */
  readonly linker: (convention: Convention) => LinkCall;
}

/** Lays each file over the code and the files before it. `ownErrors` may be named as if scanned. */
export async function assembleModel(
  code: Code,
  layers: readonly Layer[],
  ownErrors: readonly Class[],
  problems: Problems,
): Promise<Assembly> {
  const joined = <T>(part: (layer: Layer) => Iterable<T>): T[] =>
    layers.flatMap((layer) => [...part(layer)]);
  const settings = settingsOf(layers);
  const names = new ClassNames(code, problems);
  const drafts = await draftRoutes(code, layers, settings, names, problems);

  const urls = new Map(joined((layer) => layer.urls));
  const references = new References(urls, new Map(joined((layer) => layer.validations)), problems);
  const demands = new Demands(drafts, references);
  const calls = new Calls(names, demands, problems);
  const components = joined((layer) => layer.components);
  const errorPages = joined((layer) => layer.errorPages);

  const model = {
    settings,
    routes: await finishRoutes(drafts, references, demands, problems),
    urls: references.namedUrls(),
    parameters: new Map(joined((layer) => layer.parameters)),
    services: new Map(joined((layer) => layer.services)),
    mimeTypes: new Map(joined((layer) => layer.mimeTypes)),
    localeEncodings: new Map(joined((layer) => layer.localeEncodings)),
    viewHelpers: new Map(joined((layer) => layer.viewHelpers)),
    messages: joined((layer) => layer.messages),
    roles: new Map(joined((layer) => layer.roles)),
    pathControls: await pathControlsOf(layers, names, problems),
    constraints: joined((layer) => layer.constraints),
    filterMappings: [...joined((layer) => layer.filterMappings), ...code.filterMappings],
    viewWrappers: joined((layer) => layer.viewWrappers),
    components: linkComponents(code.components, components, names, problems),
    errorPages: linkErrorPages(errorPages, names, ownErrors),
    extensionFacts: [],
  };
  return { model, linker: (convention) => calls.linker(convention) };
}

function settingsOf(layers: readonly Layer[]): Settings {
  const settings: Settings = Object.assign({}, ...layers.map((layer) => layer.settings));
  for (const name of ['contextPath', 'proxyPrefix'] as const) {
    const setting = settings[name];
    // A whole URL is a mistake, which is reported as it was written.
    if (!setting || setting.value.includes('://')) continue;
    // "shop", "/shop" and "/shop/" all mean the same, and "/" means none.
    settings[name] = { ...setting, value: setting.value.replace(/^\/?/, '/').replace(/\/$/, '') };
  }
  return settings;
}

async function pathControlsOf(
  layers: readonly Layer[],
  names: ClassNames,
  problems: Problems,
): Promise<Model['pathControls']> {
  if (layers.every(({ paths }) => paths.length === 0)) {
    return layers.flatMap(({ pathControls }) => pathControls);
  }
  const { linkPath } = await import('./paths.js');
  return layers.flatMap(({ pathControls, paths }) => [
    ...pathControls,
    ...paths.map((path) => linkPath(path, names, problems)),
  ]);
}

/** The code for each kind of route is loaded only if a file has that kind. */
async function draftRoutes(
  code: Code,
  layers: readonly Layer[],
  settings: Settings,
  names: ClassNames,
  problems: Problems,
): Promise<Draft[]> {
  const drafts = new Drafts();
  for (const route of code.routes) {
    const holder = drafts.withId(route.id).find(({ handler }) => handler !== route.handler);
    if (holder) {
      problems.add('duplicate-id', route.origin, describeClash(route, holder));
    }
    drafts.add(route);
  }
  if (settings.classPrefix) {
    const { conventionRoutes } = await import('./conventions.js');
    for (const route of conventionRoutes(code, layers, names, problems)) drafts.add(route);
  }
  for (const layer of layers) {
    if (layer.servlets.length > 0) {
      const { addServlets } = await import('./servlets.js');
      addServlets(layer, drafts, names, problems);
    }
    if (layer.requests) {
      const { RequestChanges } = await import('./requests.js');
      new RequestChanges(drafts, names, problems).apply(layer);
    }
  }
  if (settings.login?.value.method === 'FORM') {
    const pattern = { kind: 'segment', name: 'j_security_check' } as const;
    drafts.add(builtInRoute('form-login', 'POST', pattern, settings.login.origin));
  }
  return drafts.all;
}

function describeClash({ id, origin }: Route, { origin: other }: Draft): string {
  const cure = 'Give one of them another, as in @Get({ path, id }).';
  if (other.member !== origin.member || other.file === origin.file) {
    return `The id "${id}" also belongs to ${placeOf(other)}. ${cure}`;
  }
  const leftOver = 'If one is the output of a renamed file, delete it.';
  return `The id "${id}" is used in both ${other.file} and ${origin.file}. ${cure} ${leftOver}`;
}

async function finishRoutes(
  drafts: readonly Draft[],
  references: References,
  demands: Demands,
  problems: Problems,
): Promise<Route[]> {
  const routes: Route[] = [];
  const moved = new Map<Route, readonly OldPlace[]>();
  for (const draft of drafts) {
    const route = finishRoute(draft, references, demands);
    const { isBroken, oldPlaces } = historyOf(draft);
    if (isBroken) continue;
    routes.push(route);
    if (oldPlaces.length > 0) moved.set(route, oldPlaces);
  }
  if (moved.size === 0) return routes;
  const { redirectsFrom } = await import('./old-paths.js');
  return routes.concat(redirectsFrom(moved, routes, problems));
}

function finishRoute(draft: Draft, references: References, demands: Demands): Route {
  const ownId = draft.source === 'decorator' ? draft.id : undefined;
  const demanded = demands.on(draft.handler, ownId);
  const inherited = historyOf(draft)
    .formerHandlers.flatMap((former) => demands.on(former, ownId).controls)
    .filter(({ kind }) => kind.closes !== 'hidden');
  const controls = unionOf(draft.controls, [...demanded.controls, ...inherited]);
  const ownRules = draft.rules.flatMap((rule) => references.rule(rule));
  const rules =
    ownRules.length + demanded.rules.length > 0 ? ownRules.concat(demanded.rules) : none;
  const outcomes = references.outcomes(draft.outcomes);
  return Object.assign(draft, { controls, rules, outcomes });
}

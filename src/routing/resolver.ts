import { isDisabled } from '../model/controls.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import { isViewTarget, type Route } from '../model/routes.js';
import { badPath, encodedSlash, withSlashes } from './canonical-path.js';
import { bothSlashSpellings } from './path-syntax.js';
import type { Lookup, Resolution, Resources } from './resolution.js';
import { RouteIndex } from './route-index.js';
import { RouteSearch } from './route-search.js';
import { paramsFor, type Entry, type Slot } from './slot.js';

const defaultWelcomeFiles = ['index', 'index.html'];
const actionFinder = { consider: (slot: Slot): boolean => slot.hasActions };
const readMethods = ['GET', 'HEAD'];

/** Decides what answers a request. The server and the `foyer` command both ask it. */
export class Resolver {
  readonly #index: RouteIndex;
  readonly #formLogin: Route | undefined;
  readonly #welcomeFiles: readonly string[] | undefined;
  readonly #hasDefaultServlet: boolean;

  constructor(
    model: Model,
    private readonly resources: Resources,
    problems: Problems,
  ) {
    this.#formLogin = model.routes.find((route) => route.builtIn === 'form-login');
    this.#welcomeFiles = model.settings.welcomeFiles?.value;
    const routes = model.routes.filter(
      (route) => !isDisabled(route.controls) && route !== this.#formLogin,
    );
    this.#index = new RouteIndex(routes, problems);
    this.#hasDefaultServlet = this.#index.fallback.entries.some(
      ({ route }) => route.source === 'servlet' && route.builtIn !== 'files',
    );
  }

  /** Whether the answer for this path can depend on the request's `action`. */
  usesAction(path: string): boolean {
    if (!this.#index.hasActions) return false;
    return this.#index.visit(path, actionFinder) || this.#index.fallback.hasActions;
  }

  /** The routes that match the path, whatever their method and action, best first. */
  candidates(path: string): Route[] {
    const slots: Slot[] = [];
    this.#index.visit(path, { consider: (slot) => slots.push(slot) < 0 });
    const entries = [...slots, this.#index.fallback].flatMap((slot) => slot.entries);
    return [
      ...new Set(entries.filter((entry) => paramsFor(entry, path)).map(({ route }) => route)),
    ];
  }

  resolve(lookup: Lookup): Resolution {
    const { method, path, isForward } = lookup;
    if (isForward && isViewTarget(path)) {
      const view = this.resources.findTarget(path);
      if (view !== undefined) return this.#forwardedView(path, view);
    }
    if (this.#formLogin && method === 'POST' && path.endsWith('/j_security_check')) {
      return { kind: 'route', ...at(path), route: this.#formLogin, params: {} };
    }
    const found = this.#find(lookup);
    const triesGet = isForward && found.kind === 'wrong-method' && found.allowed.includes('GET');
    return triesGet ? { ...this.#find({ ...lookup, method: 'GET' }), isFoundAsGet: true } : found;
  }

  /** A page is under the guards of its own URL, by whatever name it is reached. */
  #forwardedView(target: string, view: string): Resolution {
    const ownPath = view.startsWith('pages/') ? view.slice('pages'.length) : undefined;
    const own = ownPath === undefined ? [] : this.#withFolder(pageSpellings(ownPath));
    const spellings = [...new Set([...pageSpellings(target), ...own])];
    return { kind: 'view', ...at(target, spellings), view };
  }

  #find(lookup: Lookup): Resolution {
    const { method, path, action } = lookup;
    const search = new RouteSearch(method, path, action);
    const isSettled = this.#index.visit(path, search);
    if (path.includes(encodedSlash) && !search.winner?.capture && !search.others) {
      throw badPath('it has an encoded / outside a parameter');
    }
    if (search.winner) return this.#routeResolution(search.winner, lookup, search.params);
    if (isSettled && !search.isUnknownAction) return wrongMethod(path, search.others ?? []);

    if (!search.isUnknownAction) {
      const ofRouters = this.resources.routerMethods(path);
      if (ofRouters.includes(method)) {
        return { kind: 'router', ...at(path, alsoDecoded(bothSlashSpellings(path))) };
      }
      const resource = this.#unmappedResource(lookup);
      if (resource && resource.kind !== 'wrong-method' && !isShadowed(resource, search)) {
        return resource;
      }
      const more = [...ofRouters, ...(resource?.kind === 'wrong-method' ? resource.allowed : [])];
      if (search.others || ofRouters.length > 0) {
        return wrongMethod(path, search.others ?? [], more);
      }
      if (resource) return this.#fallback(lookup) ?? resource;
    }
    return this.#fallback(lookup) ?? { kind: 'nothing', ...at(path) };
  }

  #fallback(lookup: Lookup): Resolution | undefined {
    const search = new RouteSearch(lookup.method, lookup.path, lookup.action);
    const isSettled = search.consider(this.#index.fallback);
    if (search.winner) return this.#routeResolution(search.winner, lookup, search.params);
    return isSettled && search.others ? wrongMethod(lookup.path, search.others) : undefined;
  }

  #routeResolution(entry: Entry, lookup: Lookup, params: Record<string, string> = {}): Resolution {
    const { route, pattern } = entry;
    const { path } = lookup;
    if (route.builtIn === 'files') {
      const found = this.#resource(lookup) ?? { kind: 'nothing', ...at(path) };
      return found.kind === 'route' ? found : { ...found, route };
    }
    let spellings = pattern.kind === 'path' ? bothSlashSpellings(path) : [path];
    const decoded = withSlashes(path);
    if (decoded !== path) spellings = alsoDecoded(spellings);

    let servletPath = decoded;
    if (pattern.kind === 'prefix') servletPath = pattern.prefix;
    if (pattern.kind === 'root') servletPath = '';
    const pathInfo = decoded.slice(servletPath.length) || null;
    return { kind: 'route', route, pattern, params, spellings, servletPath, pathInfo };
  }

  /** A servlet on `/` takes the place of static files for clients. As in Java, `.jsp` stays. */
  #unmappedResource(lookup: Lookup): Resolution | undefined {
    const { path, isForward } = lookup;
    if (!this.#hasDefaultServlet || isForward || isViewTarget(path)) return this.#resource(lookup);
    const welcome = path.endsWith('/') ? this.#resource(lookup) : undefined;
    if (welcome?.kind !== 'file') return welcome;
    const servlet = this.#fallback({ ...lookup, path: welcome.servletPath });
    return servlet && { ...servlet, spellings: welcome.spellings };
  }

  /** A static file, a page, a welcome file or a folder. */
  #resource(lookup: Lookup): Resolution | undefined {
    const { method, path } = lookup;
    const found = path.endsWith('/') ? this.#welcome(lookup) : this.#fileOrPage(path);
    if (!found || found.kind === 'route' || found.kind === 'wrong-method') return found;
    // A JSP answers POST, and forms written for one rely on that.
    const allowed = isViewTarget(path) ? [...readMethods, 'POST'] : readMethods;
    return allowed.includes(method) ? found : wrongMethod(path, [], allowed);
  }

  #fileOrPage(path: string): Resolution | undefined {
    const inPublic = this.resources.findFile(path);
    if (inPublic === 'file') return { kind: 'file', ...at(path, this.#withFolder([path])) };
    const view = this.resources.findPage(path);
    if (view !== undefined) {
      return { kind: 'view', ...at(path, this.#withFolder(pageSpellings(path))), view };
    }
    const isFolder = inPublic === 'folder' || this.resources.hasPageFolder(path);
    return isFolder ? { kind: 'folder', ...at(path) } : undefined;
  }

  /** A welcome file is also spelled as its folder. */
  #withFolder(spellings: string[]): string[] {
    const folders = (this.#welcomeFiles ?? defaultWelcomeFiles).flatMap((name) =>
      spellings
        .filter((path) => path.endsWith(`/${name}`))
        .map((path) => path.slice(0, -name.length)),
    );
    return [...new Set([...spellings, ...folders])];
  }

  /** As the Servlet specification has it: first a file that exists, then a servlet's mapping. */
  #welcome(lookup: Lookup): Resolution | undefined {
    for (const name of this.#welcomeFiles ?? defaultWelcomeFiles) {
      const path = lookup.path + name;
      const found = this.#fileOrPage(path);
      if (found && found.kind !== 'folder') return this.#welcomeRoute(lookup, path) ?? found;
    }
    for (const name of this.#welcomeFiles ?? []) {
      const found = this.#welcomeRoute(lookup, lookup.path + name);
      if (found) return found;
    }
    return undefined;
  }

  #welcomeRoute(lookup: Lookup, path: string): Resolution | undefined {
    const search = new RouteSearch(lookup.method, path, undefined);
    if (!this.#welcomeFiles || !this.#index.visit(path, search)) return undefined;
    if (search.winner?.route.builtIn === 'files' || search.winner?.capture) return undefined;
    const found = this.#find({ ...lookup, path, action: undefined });
    return { ...found, spellings: [...found.spellings, lookup.path] };
  }
}

/** Spread it after `kind`. V8 is very slow to add a key to an object that begins with a spread. */
function at(
  path: string,
  spellings: readonly string[] = [path],
): Pick<Resolution, 'spellings' | 'servletPath' | 'pathInfo'> {
  return { spellings, servletPath: path, pathInfo: null };
}

/** What is given an encoded slash as a slash is under the guards of that path too. */
function alsoDecoded(spellings: readonly string[]): string[] {
  return [...new Set([...spellings, ...spellings.map(withSlashes)])];
}

function pageSpellings(path: string): string[] {
  return [path, isViewTarget(path) ? path.replace(/\.jspf?$/, '') : `${path}.jsp`];
}

/** A folder of pictures must not turn the 405 of a route of the same name into a redirect. */
function isShadowed(resource: Resolution, search: RouteSearch): boolean {
  return resource.kind === 'folder' && search.others !== undefined;
}

function wrongMethod(
  path: string,
  routes: readonly Route[],
  more: readonly string[] = [],
): Resolution {
  const methods = new Set([...routes.flatMap((route) => route.methods?.value ?? []), ...more]);
  if (methods.has('GET')) methods.add('HEAD');
  const route = routes.find(({ source }) => source === 'servlet');
  const spellings = routes.length > 0 && !route ? bothSlashSpellings(path) : [path];
  const allowed = [...methods.add('OPTIONS')].sort();
  return { kind: 'wrong-method', ...at(path, spellings), allowed, route };
}

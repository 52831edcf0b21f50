import type { UrlParameters } from '../http/context.js';
import type { Class } from '../model/classes.js';
import { addTo } from '../model/groups.js';
import { isDisabled } from '../model/controls.js';
import { matchesUrlPattern, type RoutePattern } from '../model/patterns.js';
import type { Route } from '../model/routes.js';
import { encodePath } from './canonical-path.js';
import { expandPath, type Expansion } from './path-syntax.js';

interface Template extends Pick<Expansion, 'names' | 'tokens'> {
  readonly action: string | undefined;
}

interface Names {
  readonly byId: Map<string, Route[]>;
  readonly byMethod: Map<Class, Map<string, Route[]>>;
}

function namesOf(routes: readonly Route[]): Names {
  const { byId, byMethod }: Names = { byId: new Map(), byMethod: new Map() };
  for (const route of routes) {
    addTo(byId, route.id, route);
    const owner = route.declaredBy ?? route.handler;
    if (!owner) continue;
    const methods = byMethod.get(owner.type) ?? new Map<string, Route[]>();
    const known = methods.get(owner.method) ?? [];
    if (known.length === 0 || route.declaredBy || !known[0]?.declaredBy) known.push(route);
    byMethod.set(owner.type, methods.set(owner.method, known));
  }
  return { byId, byMethod };
}

/** Builds the URLs of routes, below the context path, as they are after every override. */
export class RouteUrls {
  /** Made for the first link, since many applications make none. */
  #names: Names | undefined;
  readonly #templates = new Map<readonly Route[], readonly Template[]>();

  constructor(private readonly routes: readonly Route[]) {}

  ids(): Iterable<string> {
    return this.#named.byId.keys();
  }

  withId(id: string): readonly Route[] | undefined {
    return this.#named.byId.get(id);
  }

  /** A method's own routes, or where it has none, those that configuration gives it. */
  ofMethod(type: Class, method: string): readonly Route[] | undefined {
    return this.#named.byMethod.get(type)?.get(method);
  }

  get #named(): Names {
    return (this.#names ??= namesOf(this.routes));
  }

  /** Takes the path that uses most of the parameters. The others become the query. */
  build(routes: readonly Route[], params: UrlParameters): string {
    const templates = this.#templatesOf(routes);
    const template = templates.find(({ names }) => names.every((name) => isGiven(params[name])));
    if (!template) {
      const needed = templates.at(-1)?.names.join(', ');
      const cause = needed
        ? `needs a value for ${needed}`
        : 'matches by pattern and has no one URL';
      throw new Error(`urlFor: the route "${routes[0]?.id}" ${cause}.`);
    }
    let url = '';
    for (const token of template.tokens) {
      url += token.type === 'text' ? token.value : fill(token.type, params[token.name]);
    }
    const { action, names } = template;
    return withQuery(url || '/', action === undefined ? params : { action, ...params }, names);
  }

  #templatesOf(routes: readonly Route[]): readonly Template[] {
    const known = this.#templates.get(routes);
    if (known) return known;
    const enabled = routes.filter((route) => !isDisabled(route.controls));
    const templates = (enabled.length > 0 ? enabled : routes)
      .flatMap(templatesOf)
      .sort((a, b) => b.names.length - a.names.length);
    this.#templates.set(routes, templates);
    return templates;
  }
}

function templatesOf(route: Route): Template[] {
  const action = route.action?.value;
  return route.patterns.flatMap(({ value: pattern }): Template[] => {
    if (pattern.kind === 'path') {
      return expandPath(pattern.path).map(({ names, tokens }) => {
        const encoded = tokens.map((token) =>
          token.type === 'text' ? { ...token, value: encodePath(token.value) } : token,
        );
        return { names, tokens: encoded, action };
      });
    }
    const path = fixedPathOf(pattern, route);
    if (path === undefined) return [];
    return [{ names: [], tokens: [{ type: 'text', value: encodePath(path) }], action }];
  });
}

function fixedPathOf(pattern: RoutePattern, { within = [] }: Route): string | undefined {
  if (pattern.kind === 'exact') return pattern.path;
  if (pattern.kind === 'prefix') return pattern.prefix;
  if (pattern.kind === 'root' || pattern.kind === 'default') return '/';
  if (pattern.kind !== 'segment') return undefined;
  const path = `/${pattern.name}`;
  if (within.length === 0 || within.some((mapping) => matchesUrlPattern(mapping, path))) {
    return path;
  }
  const mapping = within.find((one) => one.kind === 'prefix');
  return mapping && mapping.prefix + path;
}

function isGiven(value: unknown): boolean {
  return value !== undefined && value !== null && value !== '';
}

function encode(value: unknown): string {
  const text = value instanceof Date ? value.toISOString() : String(value);
  // Passing through UTF-8 mends a lone surrogate, which encodeURIComponent would throw at.
  return encodeURIComponent(/[\ud800-\udfff]/.test(text) ? Buffer.from(text).toString() : text);
}

function fill(type: 'param' | 'wildcard', value: unknown): string {
  if (type === 'param') return encodeSegment(value);
  const segments: unknown[] = Array.isArray(value) ? value : String(value).split('/');
  return segments.filter(isGiven).map(encodeSegment).join('/');
}

/** A browser would resolve a dot segment and so reach another route. This one is refused. */
function encodeSegment(value: unknown): string {
  const segment = encode(value);
  return segment === '.' || segment === '..' ? `${segment};` : segment;
}

/** Adds the parameters that the path did not use, before any fragment. */
export function withQuery(
  url: string,
  params: UrlParameters,
  used: readonly string[] = [],
): string {
  let query = '';
  for (const name in params) {
    if (used.includes(name)) continue;
    for (const value of [params[name]].flat()) {
      if (value !== undefined && value !== null) query += `&${encode(name)}=${encode(value)}`;
    }
  }
  if (query === '') return url;
  return url.replace(
    /^[^#]*/,
    (start) => start + (start.includes('?') ? query : `?${query.slice(1)}`),
  );
}

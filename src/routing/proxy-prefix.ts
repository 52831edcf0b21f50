import type { ServerResponse } from 'node:http';
import type { Model } from '../model/model.js';
import { describePattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import { belowContext, canonicalize, encodePath, withoutQuery } from './canonical-path.js';
import type { Resolution } from './resolution.js';
import type { Resolver } from './resolver.js';
import { samplesOf } from './samples.js';

const fromRoot = /^\/(?![/\\])/;
const headerWithUrl = /^(content-)?location$/i;

/**
 * The path that a proxy removes from each request. The application's code does not know of it, so
 * a URL from there may have it, as one from `urlFor` does, or lack it, as `'/login'` does.
 */
export class ProxyPrefix {
  readonly #encoded: string;
  readonly #contextPath: string;

  constructor(
    private readonly path: string,
    private readonly model: Model,
    private readonly resolver: Resolver,
  ) {
    this.#encoded = encodePath(path);
    this.#contextPath = model.settings.contextPath?.value ?? '';
  }

  /** For a URL that is known to lack the prefix. */
  add(url: string): string {
    return this.#encoded + url;
  }

  /** What the proxy would pass on, or nothing if the URL is not below the prefix. */
  remove(url: string): string | undefined {
    const path = withoutQuery(url);
    const rest = belowContext(path, this.#encoded) ?? belowContext(path, this.path);
    return rest?.replace(/^\/*/, '/').concat(url.slice(path.length));
  }

  addIfMissing(url: string): string {
    return fromRoot.test(url) && !this.#isIn(url) ? this.add(url) : url;
  }

  removeIfPresent(url: string): string {
    return this.#isIn(url) ? (this.remove(url) ?? url) : url;
  }

  /** Has the prefix added to the response's `Location`, whoever sets it. */
  watch(res: ServerResponse): void {
    const setHeader = res.setHeader.bind(res);
    // Once a header has been set, `writeHead` passes its own through `setHeader` too.
    if (!res.hasHeader('Location')) setHeader('Location', '').removeHeader('Location');
    const addingPrefix: typeof setHeader = (name, value) => {
      const hasUrl = typeof value === 'string' && headerWithUrl.test(name);
      return setHeader(name, hasUrl ? this.addIfMissing(value) : value);
    };
    // As in `beforeHeaders`, a function written straight into the property would outlive the request.
    res.setHeader = addingPrefix;
  }

  /** Warns of each route whose path leads to something both with the prefix removed and without. */
  warnOfTwoMeanings(problems: Problems): void {
    for (const { value: pattern, origin } of this.model.routes.flatMap((route) => route.patterns)) {
      const urls = samplesOf(pattern).map((path) => encodePath(this.#contextPath + path));
      const url = urls.find((one) => this.#isIn(one) && this.#isOwnPath(one));
      if (url === undefined) continue;
      const message =
        `${describePattern(pattern)} begins with the proxyPrefix "${this.path}", so a redirect that is ` +
        `written as "${url}" counts as having the prefix, and leads to ${this.remove(url)}. ` +
        'Redirect with urlFor, or choose another prefix.';
      problems.add('doubtful-name', origin, message);
    }
  }

  /** Under the prefix `/docs`, `/docs/intro` lacks it if that is a page and `/intro` is not. */
  #isIn(url: string): boolean {
    const rest = this.remove(url);
    if (rest === undefined) return false;
    if (this.#pathOf(url) === undefined) return true;
    const found = this.#find(rest);
    return found !== undefined && (found.kind !== 'nothing' || !this.#isOwnPath(url));
  }

  /** A route such as `/:section/:page` matches any prefix, which says nothing. */
  #isOwnPath(url: string): boolean {
    const found = this.#find(url);
    if (!found || found.kind === 'nothing') return false;
    if (found.kind !== 'route') return found.kind !== 'wrong-method';
    const pattern = found.pattern ?? found.route.patterns[0]?.value;
    const firstSegmentOf = (path = ''): string | undefined => path.split(/[/{]/)[1];
    return (
      firstSegmentOf(pattern && describePattern(pattern)) === firstSegmentOf(this.#pathOf(url))
    );
  }

  #find(url: string): Resolution | undefined {
    const path = this.#pathOf(url);
    if (path === undefined) return undefined;
    const found = this.resolver.resolve({ method: 'GET', path: path || '/' });
    if (found.kind !== 'wrong-method') return found;
    return this.resolver.resolve({ method: found.allowed[0] ?? 'GET', path: path || '/' });
  }

  /** Below the context path. Nothing for a URL that is outside it or malformed. */
  #pathOf(url: string): string | undefined {
    try {
      return belowContext(canonicalize(withoutQuery(url)).path, this.#contextPath);
    } catch {
      return undefined;
    }
  }
}

import type { UrlParameters } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import type { Class } from '../model/classes.js';
import type { Model } from '../model/model.js';
import { isLocalUrl, type Destination, type Route } from '../model/routes.js';
import { publicPathOf } from '../model/settings.js';
import { didYouMean } from '../model/suggest.js';
import { encodePath } from './canonical-path.js';
import { RouteUrls, withQuery } from './route-urls.js';

const hostName = /^(?:[\w.-]+|\[[\da-f:.]+\])$/i;

/** Every URL that the application hands out: of routes, named, and absolute. */
export class Links {
  /** As a browser sees it: encoded, and after the proxy's prefix. */
  readonly contextPath: string;
  /** As requests arrive: encoded, and without the proxy's prefix. */
  readonly mountPath: string;
  readonly #routes: RouteUrls;
  /** The named URLs, where none of them depends on the request. */
  #fixedUrls: Readonly<Record<string, string>> | undefined;

  /** `ownHttpsPort` is that of the `tls` option, which is known only once it listens. */
  constructor(
    private readonly model: Model,
    private readonly ownHttpsPort: () => number | undefined,
  ) {
    this.contextPath = encodePath(publicPathOf(model.settings));
    this.mountPath = encodePath(model.settings.contextPath?.value ?? '');
    this.#routes = new RouteUrls(model.routes);
  }

  /** The ids of routes and of named URLs. */
  names(): string[] {
    return [...this.#routes.ids(), ...this.model.urls.keys()];
  }

  urlFor(
    ctx: RequestContext,
    target: string | Class,
    second?: string | UrlParameters,
    third?: UrlParameters,
  ): string {
    const params = (typeof second === 'string' ? third : second) ?? {};
    const method = typeof second === 'string' ? second : 'handleRequest';
    const isName = typeof target === 'string';
    const routes = isName ? this.#routes.withId(target) : this.#routes.ofMethod(target, method);
    if (routes) return this.urlOfRoutes(routes, params);

    const name = isName ? target : `${target.name}.${method}`;
    const named = this.model.urls.get(name);
    if (named) return withQuery(this.urlOf(ctx, named), params);
    const suggestion = didYouMean(name, this.names());
    throw new Error(`urlFor: there is no route or named URL "${name}".${suggestion}`);
  }

  /** Keep the list of routes, since what is worked out for it is remembered. */
  urlOfRoutes(routes: readonly Route[], params: UrlParameters): string {
    return this.contextPath + this.#routes.build(routes, params);
  }

  namedUrls(ctx: RequestContext): Readonly<Record<string, string>> {
    if (this.#fixedUrls) return this.#fixedUrls;
    const named = [...this.model.urls];
    const urls = Object.fromEntries(named.map(([id, to]) => [id, this.urlOf(ctx, to)]));
    if (!named.some(([, to]) => to.protocol || this.#rewrites(to))) this.#fixedUrls = urls;
    return urls;
  }

  urlOf(ctx: RequestContext, destination: Destination): string {
    const { url, protocol } = destination;
    if (!isLocalUrl(url)) return url;
    let local = this.contextPath + (url.startsWith('/') ? url : `/${url}`);
    if (this.#rewrites(destination)) local = ctx.openSession().encodeUrl(local);
    return protocol ? this.originFor(ctx, protocol) + local : local;
  }

  /** This site under a protocol, such as `https://example.org:8443`. */
  originFor(ctx: RequestContext, protocol: 'http' | 'https'): string {
    const { domainName, httpsPort } = this.model.settings;
    const hostname = domainName?.value.replace(/:\d+$/, '') ?? ctx.hostname;
    if (!hostName.test(hostname)) throw new Refusal(400, 'The Host header is not a host name.');

    let port: number | string | undefined;
    if (ctx.protocol === protocol) port = /:(\d+)$/.exec(ctx.host)?.[1];
    else if (protocol === 'https') port = httpsPort?.value ?? this.ownHttpsPort();
    const isDefault = port === undefined || Number(port) === (protocol === 'https' ? 443 : 80);
    return `${protocol}://${hostname}${isDefault ? '' : `:${port}`}`;
  }

  #rewrites({ rewrite = true }: Destination): boolean {
    return rewrite && this.model.settings.urlRewriting?.value === true;
  }
}

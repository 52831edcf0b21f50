import { checkUploadFolder } from '../binding/upload-folder.js';
import type { LinkedExtension } from '../extensions/extension.js';
import { isDisabled } from '../model/controls.js';
import type { Handler } from '../model/handlers.js';
import type { Model } from '../model/model.js';
import type { Origin } from '../model/origin.js';
import { describePattern, type RoutePattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import { isLocalUrl, isViewTarget, type Destination, type Route } from '../model/routes.js';
import { didYouMean } from '../model/suggest.js';
import { withoutQuery } from '../routing/canonical-path.js';
import { expandPath } from '../routing/path-syntax.js';
import type { Resolver } from '../routing/resolver.js';
import { viewNameOf, type ViewCatalogue } from '../views/catalogue.js';

const viewInSource = /(?<![.\w$])view\(\s*(['"])([^'"]+)\1\s*[,)]/g;
const readsRequestStream =
  /\b(?:(?:pipeline|buffer|text|json|getRawBody)\(|(?:of|return)\s+)ctx\.req\s*[,);}]|\bctx\.req\.(?:pipe\(|on(?:ce)?\(['"](?:data|end)\b)/;

/** Checks that what the model names exists, and that each route fits its handler. */
export class ModelChecks {
  readonly #seen = new Set<Handler>();

  constructor(
    private readonly model: Model,
    private readonly extensions: readonly LinkedExtension[],
    private readonly views: ViewCatalogue,
    private readonly problems: Problems,
  ) {}

  run(): void {
    const { model } = this;
    for (const route of model.routes) {
      if (!isDisabled(route.controls)) this.#checkRoute(route);
    }
    for (const destination of model.urls.values()) this.#checkDestination(destination);
    for (const { location, origin } of model.errorPages) this.#checkTarget(location, origin);
    for (const { url, origin } of fixedForwardsOf(this.extensions)) this.#checkTarget(url, origin);
    for (const { preludes, codas, origin } of model.viewWrappers) {
      for (const target of [...preludes, ...codas]) this.#checkView(target, origin);
    }
    const { login } = model.settings;
    if (login?.value.method === 'FORM') {
      this.#checkTarget(login.value.loginPage, login.origin);
      this.#checkTarget(login.value.errorPage, login.origin);
    }
    if (this.views.links.length > 0) this.#checkLinks();
  }

  #checkLinks(): void {
    const { model, problems } = this;
    const known = new Set([...model.routes.map(({ id }) => id), ...model.urls.keys()]);
    for (const { name, origin } of this.views.links.filter((link) => !known.has(link.name))) {
      const message = `No route or named URL is called "${name}".${didYouMean(name, known)}`;
      problems.add('doubtful-name', origin, message);
    }
  }

  checkHandler(handler: Handler): void {
    if (this.#seen.has(handler)) return;
    this.#seen.add(handler);
    const { form, type, method, origin, isStatic } = handler;
    if (form?.view !== undefined) this.#checkView(form.view, form.origin);

    // Reading source text can be wrong, so what it finds is only a warning.
    const source = String(Reflect.get(isStatic ? type : type.prototype, method));
    for (const { 2: name = '' } of source.matchAll(viewInSource)) {
      if (this.#hasView(name)) continue;
      const message = `There is no view "${name}".${this.views.hintFor(name)}`;
      this.problems.add('doubtful-name', origin, message);
    }
    if (readsRequestStream.test(source)) {
      const message =
        'It reads ctx.req, which is empty by then, since Foyer has read the body. Declare @Body() raw: Buffer, or use @Upload. To stream a body, read it in middleware or a @Filter.';
      this.problems.add('no-effect', origin, message);
    }
  }

  /** Only a warning, since middleware or a proxy may answer that URL. */
  checkLoginUrl(resolver: Resolver): void {
    const login = this.model.urls.get('login');
    if (!login || !isLocalUrl(login.url) || isViewTarget(withoutQuery(login.url))) return;
    const path = withoutQuery(login.url).replace(/^\/?/, '/');
    if (login.url.includes('action=') || path.includes('%') || this.#isRuled(path)) return;
    const { kind } = resolver.resolve({ method: 'GET', path });
    if (kind !== 'nothing' && kind !== 'wrong-method') return;
    const message = `Nothing answers GET ${path}, where browsers are sent to log in. Add that route or page, or correct the URL "login".`;
    this.problems.add('doubtful-name', login.origin, message);
  }

  #checkRoute(route: Route): void {
    const { id, handler, outcomes, origin } = route;
    for (const destination of outcomes.values()) this.#checkDestination(destination);
    if (route.uploads?.folder) checkUploadFolder(route.uploads.folder, origin, this.problems);
    if (!handler) {
      if (route.builtIn || outcomes.has('success') || this.model.urls.has('home')) return;
      const message = `"${id}" leads nowhere. Give it a handlerClass or a <forward key="success">, or declare the URL "home". To change an existing route, write ref in place of id.`;
      return this.problems.add('unknown-forward', origin, message);
    }

    this.checkHandler(handler);
    if (handler.form && !route.methods) {
      const cure = route.source === 'decorator' ? 'Use @Post().' : 'Add method="POST".';
      const message = `"${id}" has a form class and takes every method, so a link on another site could submit it. ${cure}`;
      this.problems.add('form-needs-method', origin, message);
    }
    for (const argument of handler.arguments) {
      if (argument.kind === 'param') this.#checkPathParameter(route, handler, argument.name);
    }
  }

  #checkPathParameter({ patterns }: Route, handler: Handler, name: string): void {
    const names = patterns.map(({ value }) => parameterNamesOf(value));
    const first = patterns[0];
    if (!first || names.some((ofPattern) => !ofPattern || ofPattern.includes(name))) return;
    const hasBraces = describePattern(first.value).includes(`{${name}}`);
    const cure = hasBraces ? ` Write :${name}, not {${name}}.` : ` Add /:${name} to the path.`;
    const hint = didYouMean(name, names[0] ?? []) || cure;
    const message = `${handler.name} takes @Param('${name}'), which ${describePattern(first.value)} lacks.${hint}`;
    this.problems.add('unknown-path-parameter', first.origin, message);
  }

  #checkDestination({ url, how, protocol, origin }: Destination): void {
    if (how === 'forward' && !isLocalUrl(url)) {
      const message = `A forward stays inside the server, so it cannot reach ${url}. Use a redirect.`;
      this.problems.add('unknown-forward', origin, message);
    }
    if (how === 'forward' && !protocol) this.#checkTarget(url, origin);
    // A named URL may be only a link, which a servlet or a rule answers.
    else if (
      isLocalUrl(url) &&
      isViewTarget(withoutQuery(url)) &&
      !this.#isRouted(withoutQuery(url))
    ) {
      this.#checkTarget(url, origin);
    }
  }

  #isRouted(path: string): boolean {
    if (this.#isRuled(path)) return true;
    return this.model.routes.some(({ patterns }) =>
      patterns.some(({ value }) => 'path' in value && value.path === path),
    );
  }

  #isRuled(path: string): boolean {
    return this.extensions.some((extension) => extension.answers(path));
  }

  #checkTarget(target: string, origin: Origin): void {
    if (isViewTarget(withoutQuery(target))) this.#checkView(withoutQuery(target), origin);
  }

  #checkView(target: string, origin: Origin): void {
    if (this.#hasView(target)) return;
    const name = viewNameOf(target);
    const message = `There is no view "${name}".${this.views.hintFor(name)}`;
    this.problems.add('unknown-view', origin, message);
  }

  #hasView(name: string): boolean {
    return (this.views.get(name) ?? this.views.findTarget(name)) !== undefined;
  }
}

/** Those whose view does not depend on the request. */
function fixedForwardsOf(extensions: readonly LinkedExtension[]): Destination[] {
  const forwards = extensions.flatMap((extension) => extension.forwards);
  return forwards.filter(({ url }) => /^\/[^?#]*(\?|$)/.test(url));
}

/** Nothing for a malformed path, which the index reports. */
function parameterNamesOf(pattern: RoutePattern): readonly string[] | undefined {
  if (pattern.kind !== 'path') return [];
  try {
    return expandPath(pattern.path).flatMap(({ names }) => names);
  } catch {
    return undefined;
  }
}

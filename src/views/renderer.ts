import { HttpError } from '../http/errors.js';
import type { Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import { contentTypes, Reply } from '../http/reply.js';
import type { Model, ViewWrapper } from '../model/model.js';
import { matchesUrlPattern } from '../model/patterns.js';
import { messageOf } from '../model/problems.js';
import type { Links } from '../routing/links.js';
import type { View, ViewCatalogue } from './catalogue.js';
import { Messages } from './messages.js';
import type { ModelViewParts, Page } from './model-scope.js';
import type { ViewScope } from './scope.js';

const nothing = Object.freeze({});

export interface RendererParts {
  readonly views: ViewCatalogue;
  readonly links: Links;
  readonly helpers: Readonly<Record<string, object>>;
  /** Absent where no view has `@model`. */
  readonly modelViews: ModelViewParts | undefined;
  /** Whether the request's user may reach the route with this id. */
  allows(ctx: RequestContext, routeId: string): boolean;
}

/** Renders views with all that every view sees, under one configuration. */
export class Renderer {
  readonly messages: Messages;
  readonly #sequences = new Map<View, readonly View[]>();

  constructor(
    private readonly model: Model,
    private readonly parts: RendererParts,
  ) {
    this.messages = new Messages(model.messages);
  }

  render(ctx: RequestContext, name: string, model: object, status?: number): Eventually<Reply> {
    const { views } = this.parts;
    const view = views.get(name) ?? views.get(views.findTarget(name) ?? '');
    if (!view) throw new Error(`There is no view "${name}".${views.hintFor(name)}`);
    ctx.exchange.rendered = { view: view.name, model };

    const scope = this.#scopeFor(ctx, view, model);
    const pieces = this.#piecesOf(view, scope, this.#pageFor(ctx));
    const reply = (texts: string[]): Reply =>
      new Reply(contentTypes[view.format], texts.join(''), status);
    const isReady = pieces.every((piece) => typeof piece === 'string');
    return isReady ? reply(pieces) : Promise.all(pieces).then(reply);
  }

  #piecesOf(view: View, scope: object, page: Page | undefined): Eventually<string>[] {
    const pieces = this.#sequenceOf(view).map((part) => run(part, scope, page));
    if (!page?.controls || page.sentForm !== undefined) return pieces;
    const sentForm = page.controls.findSentForm();
    if (sentForm === undefined || Object.values(scope).some(isSpent)) return pieces;
    return this.#piecesOf(view, scope, { ...page, controls: undefined, sentForm });
  }

  #pageFor(ctx: RequestContext): Page | undefined {
    const { modelViews: parts, links } = this.parts;
    return parts && { ctx, links, messages: this.messages, parts };
  }

  #scopeFor(ctx: RequestContext, view: View, model: object): object {
    const { links, helpers, allows } = this.parts;
    const { session, identified } = ctx.exchange;
    const userIsUnknown = session?.unavailable && !identified;
    const urls = links.namedUrls(ctx);
    const messages = this.messages.for(ctx);
    const scope: ViewScope = {
      user: userIsUnknown ? undefined : ctx.user,
      flash: session && view.format === 'html' ? session.takeFlash() : nothing,
      errors: nothing,
      values: nothing,
      messages,
      urls,
      ejwMessage: messages,
      ejwUrl: urls,
      contextPath: ctx.contextPath,
      parameters: ctx.application.parameters,
      parameter: (name: string) => ctx.parameter(name),
      urlFor: links.urlFor.bind(links, ctx) as ViewScope['urlFor'],
      allows: (routeId: string) => allows(ctx, routeId),
    };
    Object.assign(scope, helpers, ctx.state, model);
    // With the store down, only a view that asks for the user is a 503, and no error page is.
    if (userIsUnknown && scope.user === undefined && ctx.state.error === undefined) {
      Object.defineProperty(scope, 'user', { enumerable: false, get: () => ctx.user });
    }
    return scope;
  }

  /** The view between its preludes and codas. */
  #sequenceOf(view: View): readonly View[] {
    const known = this.#sequences.get(view);
    if (known) return known;
    const { views } = this.parts;
    const wrappers = this.model.viewWrappers.filter((wrapper) => wraps(wrapper, view));
    const viewsOf = (targets: readonly string[]): View[] =>
      targets.flatMap((target) => views.get(views.findTarget(target) ?? '') ?? []);
    const sequence = [
      ...wrappers.flatMap(({ preludes }) => viewsOf(preludes)),
      view,
      ...wrappers.flatMap(({ codas }) => viewsOf(codas)),
    ];
    this.#sequences.set(view, sequence);
    return sequence;
  }
}

/** A wrapper's patterns are tested on the paths that the view would have as a JSP. */
function wraps({ patterns }: ViewWrapper, { name, format }: View): boolean {
  const isPage = name.startsWith('pages/');
  const paths = isPage ? [name.slice('pages'.length)] : [`/${name}`, `/WEB-INF/${name}`];
  return patterns.some((pattern) => {
    if (format !== 'html' && pattern.kind !== 'exact') return false;
    return paths.some((path) => matchesUrlPattern(pattern, `${path}.jsp`));
  });
}

/** An iterator gives its rows only once. */
function isSpent(value: unknown): boolean {
  return Symbol.iterator in Object(value) && 'next' in Object(value);
}

function run({ name, template }: View, scope: object, page?: Page): string | Promise<string> {
  try {
    return page ? template(scope, page) : template(scope);
  } catch (error) {
    if (error instanceof HttpError) throw error;
    throw new Error(`The view "${name}" failed: ${messageOf(error)}`, { cause: error });
  }
}

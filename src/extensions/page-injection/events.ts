import { queryOf } from '../../binding/query.js';
import { Refusal } from '../../http/errors.js';
import type { RequestContext } from '../../http/exchange.js';
import { redirect } from '../../http/results.js';
import { admitTo, answerWith, callMethod, forwardAsClient, returnAfterLogin } from '../steering.js';
import { appliesTo } from './model.js';
import { isLocalUrl } from '../../model/routes.js';
import { answerEvent, isAnswer } from './answers.js';
import type { Binding, BoundMethods } from './bound-methods.js';
import { withContextPath } from './tags.js';

interface Page {
  /** Encoded, with the context path and the query. */
  readonly url: string;
  readonly spellings: readonly string[];
}

/** Answers what the client posts: events and forms. */
export class PageEvents {
  readonly #shownPages = new WeakMap<RequestContext, Page>();

  constructor(
    private readonly bindings: BoundMethods,
    private readonly hasLoginPage: boolean,
  ) {}

  /** The page that the answer to a form stands for, although its own URL is the endpoint's. */
  pageShownBy(ctx: RequestContext): Page | undefined {
    return this.#shownPages.get(ctx);
  }

  async handle(ctx: RequestContext): Promise<void> {
    const { 'foyer-binding': id, 'foyer-page': url } = queryOf(ctx);
    if (typeof id !== 'string' || typeof url !== 'string' || !isPath(url)) {
      throw new Refusal(400, 'A page event needs one foyer-binding, and a path as its foyer-page.');
    }
    const binding = this.bindings.get(id);
    if (!binding) throw new Refusal(404, 'The binding is unknown. Reload the page.');

    try {
      const page = { url, spellings: await admitTo(ctx, url) };
      if (!appliesTo(binding.rule, page.spellings)) {
        throw new Refusal(404, 'The binding does not belong to this page.');
      }
      if (binding.form) await this.#submit(ctx, binding.call, binding.form, page);
      else await answerEvent(ctx, await callMethod(ctx, binding.call));
    } catch (error) {
      const needsLogin = error instanceof Refusal && error.status === 401;
      if (needsLogin && this.hasLoginPage) returnAfterLogin(ctx, url);
      throw error;
    }
  }

  async #submit(
    ctx: RequestContext,
    call: Binding['call'],
    { fill, navigations }: NonNullable<Binding['form']>,
    page: Page,
  ): Promise<void> {
    this.#shownPages.set(ctx, page);
    let afterCall: (() => void) | undefined;
    const result = await callMethod(ctx, call, (bean) => {
      afterCall = fill(ctx, bean);
    }).finally(() => afterCall?.());
    if (isAnswer(ctx, result)) return answerWith(ctx, result);

    const outcome = typeof result === 'string' ? result : undefined;
    const navigation = navigations.get(outcome ?? 'default') ?? navigations.get('default');
    if (!navigation) return answerWith(ctx, outcome ?? redirect(page.url));
    if (!navigation.forward) {
      const target = withContextPath(navigation.url, ctx.contextPath);
      return answerWith(ctx, redirect(resolve(target, page.url)));
    }
    const base = page.url.slice(ctx.contextPath.length);
    const target = resolve(withContextPath(navigation.url, ''), base);
    this.#shownPages.set(ctx, (await this.#pageAt(ctx, ctx.contextPath + target)) ?? page);
    await forwardAsClient(ctx, target);
  }

  /** Nothing for a target that has no URL of its own, such as a view in `WEB-INF`. */
  async #pageAt(ctx: RequestContext, url: string): Promise<Page | undefined> {
    try {
      return { url, spellings: await admitTo(ctx, url) };
    } catch (error) {
      if (error instanceof Refusal) return undefined;
      throw error;
    }
  }
}

/** The browser may be sent back to it, so it must not lead to another site. */
function isPath(url: string): boolean {
  return /^\/[!-~]*$/.test(url) && isLocalUrl(url);
}

/** A relative URL is relative to the page, not to the endpoint. */
function resolve(url: string, pageUrl: string): string {
  if (url.startsWith('/') || !isLocalUrl(url)) return url;
  const { pathname, search, hash } = new URL(url, `http://localhost${pageUrl}`);
  return pathname.replace(/^\/+/, '/') + search + hash;
}

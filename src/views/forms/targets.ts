import { nestedQueryOf, queryOf } from '../../binding/query.js';
import { RefusedValues } from '../../binding/refused-values.js';
import type { UrlParameters } from '../../http/context.js';
import type { RequestContext } from '../../http/exchange.js';
import { isRead } from '../../http/reply.js';
import { isDisabled } from '../../model/controls.js';
import { addTo } from '../../model/groups.js';
import type { FormMethod, RouteInputs } from '../../model/inputs.js';
import type { Model } from '../../model/model.js';
import type { Route } from '../../model/routes.js';
import { didYouMean } from '../../model/suggest.js';
import {
  belowContext,
  canonicalize,
  encodePath,
  withoutQuery,
} from '../../routing/canonical-path.js';
import type { FormCaller } from '../model-scope.js';
import type { FormOptions, ViewForm } from '../scope.js';
import { HtmlForm } from './form.js';
import { addCandidate } from './rows.js';
import { Submission } from './submission.js';

/** The routes of one id to which a browser can send a form. */
interface Target {
  readonly id: string;
  readonly method: FormMethod;
  readonly routes: readonly Route[];
  readonly inputs: RouteInputs;
}

/** The routes of one configuration, as forms see them. */
export class FormTargets {
  readonly #routes = new Map<string, Route[]>();
  readonly #targets = new Map<string, Target>();
  readonly #contextPath: string;

  private constructor({ routes, settings }: Model) {
    for (const route of routes) addTo(this.#routes, route.id, route);
    this.#contextPath = settings.contextPath?.value ?? '';
  }

  static async load(
    model: Model,
    describeInputs: (route: Route, method: FormMethod) => Promise<RouteInputs>,
  ): Promise<FormTargets> {
    const targets = new FormTargets(model);
    for (const [id, all] of targets.#routes) {
      const enabled = all.filter(({ controls }) => !isDisabled(controls));
      const candidates = enabled.length > 0 ? enabled : all;
      const method = candidates.some((route) => takes(route, 'post')) ? 'post' : 'get';
      const routes = candidates.filter((route) => takes(route, method));
      if (!routes[0]) continue;
      targets.#targets.set(id, {
        id,
        method,
        routes,
        inputs: await describeInputs(routes[0], method),
      });
    }
    return targets;
  }

  /** Why there can be no form for this id, if there cannot. */
  mistakeIn(id: string): { isKnown: boolean; message: string } | undefined {
    if (this.#targets.has(id)) return undefined;
    const methods = this.#routes.get(id)?.flatMap((route) => route.methods?.value ?? []);
    const message = methods
      ? `A browser sends a form by GET or POST, and "${id}" takes only ${methods.join(', ')}. Give it @Post(), or make the form for another route.`
      : `There is no route "${id}" to make a form for.${didYouMean(id, this.#routes.keys())}`;
    return { isKnown: methods !== undefined, message };
  }

  formFor(caller: FormCaller, id: string, { params = {}, values }: FormOptions = {}): ViewForm {
    const target = this.#targets.get(id);
    if (!target) throw new Error(this.mistakeIn(id)?.message);
    const { method, routes, inputs } = target;
    const { page, scope } = caller;
    const { ctx } = page;
    const action = page.links.urlOfRoutes(routes, params);
    const hasErrors = Object.keys(scope.errors ?? {}).length > 0;
    const parts = { caller, method, action, inputs };

    if (hasErrors) {
      const isOwn = this.#isSentTo(caller, target, action, params) || !this.#isSubmission(ctx);
      const typed = Object.keys(scope.values ?? {}).length > 0 || this.#isSubmission(ctx);
      const sent = typed ? Object(scope.values) : undefined;
      const candidate = isOwn ? addCandidate(page, values, sent) : undefined;
      const refused = ctx.exchange.keep(RefusedValues);
      const submission = candidate && new Submission(scope.errors, sent, refused);
      return new HtmlForm({ ...parts, stored: [values], submission, candidate });
    }
    // A search form shows what was searched for.
    const isSearch =
      method === 'get' && ctx.querystring !== '' && this.#isSentTo(caller, target, action, params);
    const submission = isSearch ? new Submission({}, nestedQueryOf(ctx)) : undefined;
    return new HtmlForm({ ...parts, stored: [values, scope.values], submission });
  }

  /** Errors on any other request were put there by a handler, as after a redirect. */
  #isSubmission(ctx: RequestContext): boolean {
    const isChecked = this.#targets.get(ctx.route.id)?.inputs.hasRules ?? false;
    return isPosted(ctx) || ctx.exchange.dispatcher === 'ERROR' || isChecked;
  }

  /** A page may have several forms, for different routes or for one route's different rows. */
  #isSentTo({ page }: FormCaller, target: Target, action: string, params: UrlParameters): boolean {
    const { ctx, links } = page;
    const query = queryOf(ctx);
    if (ctx.route.id === target.id) return agree(params, { ...query, ...ctx.params });
    // After a forward, the request's route is another than the one that it was sent to.
    if (isPosted(ctx) !== (target.method === 'post')) return false;
    const path = belowContext(canonicalize(ctx.originalUrl).path, this.#contextPath) ?? '';
    const sentTo = links.urlOf(ctx, { url: encodePath(path), rewrite: false, origin: {} });
    const all = { action: target.routes[0]?.action?.value, ...params };
    return sentTo === withoutQuery(action) && agree(all, query);
  }
}

function takes({ methods }: Route, method: FormMethod): boolean {
  return methods?.value.includes(method.toUpperCase()) ?? true;
}

/** The forward to an error page makes the method GET. */
function isPosted(ctx: RequestContext): boolean {
  return !isRead(ctx.method) || ctx.get('Content-Type') !== '';
}

/** Whether the request has no other value for any of a form's parameters. */
function agree(params: UrlParameters, sent: Readonly<Record<string, unknown>>): boolean {
  return Object.entries(params).every(([name, value]) => {
    const text = sent[name];
    if (typeof text !== 'string' || value === undefined || value === null) return true;
    if (typeof value === 'number') return Number(text) === value;
    return value instanceof Date || Array.isArray(value) || text === String(value);
  });
}

import { adviseOnce } from '../http/advice.js';
import type { Eventually } from '../http/eventually.js';
import { jsonOf } from '../http/json.js';
import { keepNodeStatus } from '../http/koa-response.js';
import { localReferrer, redirectAsAsked, redirectTo } from '../http/redirects.js';
import { bufferOf, contentTypes, isAnswered, isBrowser, Reply, settle } from '../http/reply.js';
import { checkIsData, hasUnreadOptions, scalarJson } from '../http/result-checks.js';
import { Result, type ResultData, type ResultOptions } from '../http/results.js';
import { isPipedInto, isStreamed, setStream } from '../http/streams.js';
import { isLocalUrl, type Destination, type Route } from '../model/routes.js';
import { didYouMean } from '../model/suggest.js';
import { eventStream } from '../server/event-stream.js';
import type { KernelContext } from './compiled-model.js';

/** An answer that is to come from dispatching again. */
export class Forward {
  constructor(readonly target: string) {}
}

/** Nothing means that the answer is on the context. */
export type Answer = Reply | Forward | undefined;

export type Answering = Eventually<Reply | undefined>;

/** Turns what a handler returned into an answer. */
export function answerTo(
  ctx: KernelContext,
  result: unknown,
  route?: Route,
): Answer | Promise<Reply> {
  keepNodeStatus(ctx.response);
  if (result === undefined || result === null) return finish(ctx);
  if (typeof result === 'string') return followOutcome(ctx, result, route);
  if (typeof result !== 'object') return new Reply(contentTypes.json, scalarJson(result));
  if (result instanceof Result) return perform(ctx, Result.dataOf(result));
  if (result instanceof Forward || result instanceof Reply) return result;
  const isPlain = result.constructor === Object && !(Symbol.asyncIterator in result);
  // As from `return source.pipe(ctx.res)`. As JSON, the context would show the request's cookies.
  if (result === ctx || result === ctx.res || result === ctx.response) return finish(ctx);
  if (isPlain || Array.isArray(result)) return new Reply(contentTypes.json, result);
  const bytes = bufferOf(result);
  if (bytes) {
    ctx.body = bytes;
  } else if (isStreamed(result)) {
    setStream(ctx, result);
  } else {
    checkIsData(result);
    return new Reply(contentTypes.json, result);
  }
  return finish(ctx);
}

/** Leaves what was set on the context, or answers 204. */
function finish(ctx: KernelContext): undefined {
  if (!isAnswered(ctx)) ctx.status = isPipedInto(ctx.res) ? 200 : 204;
  return void settle(ctx, undefined);
}

function perform(ctx: KernelContext, result: ResultData): Answer | Promise<Reply> {
  const { renderer, runtime, proxyPrefix } = ctx.exchange.compiled;
  switch (result.kind) {
    case 'view':
      return renderer.render(ctx, result.name, result.model, applyOptions(ctx, result.options));
    case 'json': {
      const { value, options } = result;
      const body = typeof value === 'object' && value ? value : (jsonOf(value) ?? 'null');
      return new Reply(contentTypes.json, body, applyOptions(ctx, options));
    }
    case 'text':
      if (result.value?.constructor === Object) {
        throw new TypeError('text() was given an object. Return json(value).');
      }
      return new Reply(contentTypes.text, String(result.value), applyOptions(ctx, result.options));
    case 'forward':
      return new Forward(proxyPrefix?.removeIfPresent(result.path) ?? result.path);
    case 'redirect':
      if (result.ignored !== undefined) {
        adviseOnce(ctx, 'redirect() takes only a URL. For another status, set ctx.status first.');
      }
      return redirectAsAsked(ctx, result.url);
    case 'back':
      return redirectAsAsked(ctx, pageBefore(ctx) ?? result.fallback ?? `${ctx.contextPath}/`);
    case 'socket':
      return void result.accept(ctx);
    case 'events':
      ctx.type = 'text/event-stream';
      ctx.set({ 'Cache-Control': 'no-cache, no-transform', 'X-Accel-Buffering': 'no' });
      ctx.body = eventStream(result.source, runtime.closing);
      return finish(ctx);
  }
}

/** What lies outside the proxy's prefix belongs to another application. */
function pageBefore(ctx: KernelContext): string | undefined {
  const page = localReferrer(ctx);
  const { proxyPrefix } = ctx.exchange.compiled;
  return page && proxyPrefix && !proxyPrefix.remove(page) ? undefined : page;
}

/** Sets the headers, and gives the status. */
function applyOptions(ctx: KernelContext, options: ResultOptions | undefined): number | undefined {
  if (!options) return undefined;
  if (hasUnreadOptions(options)) {
    adviseOnce(
      ctx,
      'The options of a result are { status, headers }, with headers as a plain object. The rest is ignored.',
    );
  }
  if (options.headers) ctx.set(options.headers);
  return options.status;
}

/** The route's forward or redirect of that key, else the named URL. */
function destinationOf(
  ctx: KernelContext,
  key: string,
  route: Route | undefined,
): Destination | undefined {
  return route?.outcomes.get(key) ?? ctx.exchange.compiled.model.urls.get(key);
}

/** Where configuration sends a browser after a failure of this kind. */
export function specialOutcome(ctx: KernelContext, key: string): Destination | undefined {
  return destinationOf(ctx, key, ctx.exchange.found?.route);
}

export function asksForJson(ctx: KernelContext): boolean {
  return ctx.get('Accept').includes('json') && !isBrowser(ctx);
}

export function goTo(ctx: KernelContext, destination: Destination): Forward | undefined {
  const { url, how = 'forward', protocol = ctx.protocol } = destination;
  // A forward cannot change the protocol, so a redirect does.
  if (how === 'forward' && isLocalUrl(url) && protocol === ctx.protocol) return new Forward(url);
  return void redirectTo(ctx, ctx.exchange.compiled.links.urlOf(ctx, destination));
}

function followOutcome(ctx: KernelContext, key: string, route?: Route): Answer | Promise<Reply> {
  const { model, renderer, runtime } = ctx.exchange.compiled;
  ctx.exchange.outcome = key;
  if (key === 'noForwarding') return finish(ctx);
  const hasNoClass = route && !route.handler && !route.outcomes.has(key);
  const destination = destinationOf(ctx, hasNoClass ? 'home' : key, route);
  if (destination) return goTo(ctx, destination);

  const { views } = runtime;
  const view = views.get(key)?.name ?? views.findTarget(key);
  if (view !== undefined) return renderer.render(ctx, view, ctx.state);

  const known = [...(route?.outcomes.keys() ?? []), ...model.urls.keys(), 'noForwarding'];
  throw new Error(
    `${route?.id ?? 'A handler'} returned ${JSON.stringify(key.slice(0, 100))}, which is neither an outcome nor a view.` +
      `${didYouMean(key.slice(0, 100), known)} The known outcomes are: ${known.join(', ')}. To send text, return text(value).`,
  );
}

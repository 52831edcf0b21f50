import { Refusal } from '../http/errors.js';
import { isLocalUrl } from '../model/routes.js';
import { encodeUrl } from '../packages.cjs';
import { belowContext, canonicalize, encodePath } from '../routing/canonical-path.js';
import { actionIn } from '../routing/resolution.js';
import type { KernelContext } from './compiled-model.js';

const maxForwards = 20;

/** Canonicalizes the request's URL, once, so that everything after it sees the same path. */
export function locate(ctx: KernelContext): void {
  const { req, exchange } = ctx;
  const { path, search, isClean, sessionId } = canonicalize(req.url ?? '');
  if (!isClean) req.url = encodePath(path) + search;
  exchange.clientUrl = req.url ?? '';
  exchange.urlSessionId ??= sessionId;

  const below = belowContext(path, exchange.compiled.contextPath);
  exchange.isOutside = below === undefined;
  exchange.path = below ?? path;
}

/**
 * Points the request at a forward's target, whose query wins over the request's own. Gives the
 * target's `action`, and a function that points the request back.
 */
export function relocate(
  ctx: KernelContext,
  target: string,
): { action: string | undefined; restore: () => void } {
  const { req, exchange } = ctx;
  if (!isLocalUrl(target)) throw new Error(`A forward cannot leave the server, as to ${target}.`);
  if (++exchange.forwards > maxForwards) {
    throw new Error(
      `The forwards seem to loop: there were ${maxForwards} before the one to ${target}.`,
    );
  }
  const { path, search } = canonicalize(target.replace(/^\/?/, '/').replace(/#.*/, ''));
  const added = new URLSearchParams(search);
  const kept = ctx.querystring.split('&').filter((field) => !added.has(nameOf(field)));
  const query = [encodeUrl(search.slice(1)), ...kept].filter((field) => field !== '').join('&');

  const before = { url: req.url, method: req.method };
  const { path: pathBefore, dispatcher } = exchange;
  req.url =
    exchange.compiled.links.mountPath + encodePath(path) + (query === '' ? '' : `?${query}`);
  exchange.path = path;
  return {
    action: actionIn(search),
    restore(): void {
      Object.assign(req, before);
      Object.assign(exchange, { path: pathBefore, dispatcher });
    },
  };
}

function nameOf(field: string): string {
  return [...new URLSearchParams(field).keys()][0] ?? '';
}

export function notFound(): Refusal {
  return new Refusal(404, 'There is nothing at this address.');
}

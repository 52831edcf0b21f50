import type { IncomingHttpHeaders } from 'node:http';
import { lookup } from 'mime-types';
import type { RequestContext } from '../../http/exchange.js';
import type { Model } from '../../model/model.js';
import { extensionOf } from '../../model/patterns.js';

const mediaDestinations = new Set(['audio', 'video', 'image']);

/**
 * Hides a request's range and validators, since whatever answers it knows only the page without
 * its tags. Gives them back for `answerConditions`, or nothing if there was nothing to hide.
 */
export function hideConditions(
  ctx: RequestContext,
  mimeTypes: Model['mimeTypes'],
): IncomingHttpHeaders | undefined {
  const { headers, method } = ctx.req;
  const { range, 'if-none-match': etags, 'if-modified-since': date } = headers;
  if (!range && !etags && !date) return undefined;
  if ((method !== 'GET' && method !== 'HEAD') || !mayBePage(ctx, mimeTypes)) return undefined;

  const hidden: IncomingHttpHeaders = {};
  for (const name of ['range', 'if-none-match', 'if-modified-since']) {
    if (headers[name] !== undefined) hidden[name] = headers[name];
    delete headers[name];
  }
  return hidden;
}

/** Answers 304 if the client has the finished answer already. */
export function answerConditions(ctx: RequestContext, hidden: IncomingHttpHeaders): void {
  Object.assign(ctx.req.headers, hidden);
  if (ctx.fresh) ctx.status = 304;
}

/** A rule for `/.*` must not cost a video its ranges. */
function mayBePage(ctx: RequestContext, mimeTypes: Model['mimeTypes']): boolean {
  if (mediaDestinations.has(ctx.get('Sec-Fetch-Dest'))) return false;
  const extension = extensionOf(ctx.exchange.path)?.toLowerCase();
  if (extension === undefined) return true;
  const type = mimeTypes.get(extension)?.value ?? lookup(extension);
  return !type || type.startsWith('text/html');
}

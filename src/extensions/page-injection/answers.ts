import { Stream } from 'node:stream';
import type { RequestContext } from '../../http/exchange.js';
import { json, Result } from '../../http/results.js';
import { answerWith } from '../steering.js';

/** Answers an event with what its method returned, in the form that the client reads. */
export async function answerEvent(ctx: RequestContext, result: unknown): Promise<void> {
  await answerWith(ctx, isAnswer(ctx, result) ? withReply(result) : json(replyOf(result)));
  if (ctx.status >= 400) return;

  // `fetch` would follow a redirect itself, and the page would stay where it is.
  const location = ctx.res.getHeader('Location');
  if (ctx.status >= 300 && location !== undefined) {
    ctx.remove('Location');
    ctx.set('Foyer-Location', String(location));
    ctx.status = 204;
  }
  // Tells a reply from a login page that a guard or a proxy answers with.
  ctx.set('Foyer-Reply', '1');
}

/** Whether a method has said how to answer, and not just given data. */
export function isAnswer(ctx: RequestContext, result: unknown): boolean {
  if (result === undefined) return ctx.body !== undefined || ctx.status !== 404;
  return [Result, Buffer, Stream, ReadableStream, Response].some((type) => result instanceof type);
}

function withReply(result: unknown): unknown {
  const data = result instanceof Result ? Result.dataOf(result) : undefined;
  return data?.kind === 'json' ? json(replyOf(data.value), data.options) : result;
}

function replyOf(result: unknown): object {
  if (Array.isArray(result) || result instanceof Set) return { array: [...result] };
  if (result instanceof Map) return Object.fromEntries(result) as object;
  if (typeof result !== 'object' || result === null) return { value: result };
  const { toJSON } = result as { toJSON?: unknown };
  if (typeof toJSON !== 'function') return result;
  const data: unknown = toJSON.call(result);
  return data === result ? result : replyOf(data);
}

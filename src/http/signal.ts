import type { RequestContext } from './exchange.js';

/** Behind `ctx.signal`. It is made on first use, and aborts when the client leaves unanswered. */
export function aborterOf({ exchange, res }: RequestContext): AbortController {
  if (exchange.aborter) return exchange.aborter;
  const aborter = new AbortController();
  function abortIfUnanswered(): void {
    if (!res.writableEnded) aborter.abort(new DOMException('The client left.', 'AbortError'));
  }
  if (res.destroyed) abortIfUnanswered();
  else res.once('close', abortIfUnanswered);
  return (exchange.aborter = aborter);
}

/** Whether work that was given `ctx.signal` ended this way because of it, which is no failure. */
export function isAbortion({ exchange }: RequestContext, error: unknown): boolean {
  const signal = exchange.aborter?.signal;
  if (!signal?.aborted || !(error instanceof Error)) return false;
  return error === signal.reason || error.cause === signal.reason || error.name === 'AbortError';
}

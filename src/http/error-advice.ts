import { HttpError } from './errors.js';
import { Result } from './results.js';

const ofExpress = /\.(status|json|send|sendStatus|sendFile|render|cookie) is not a function$/;

/** For the log: why something that was thrown became a 500, where a habit explains it. */
export function adviceFor(error: unknown): string | undefined {
  if (error instanceof Result) return 'A result was thrown. Return it.';
  const { status, statusCode, message } = Object(error) as Record<string, unknown>;
  if (error instanceof HttpError) {
    const isUsable = Number.isInteger(status) && error.status >= 400 && error.status <= 599;
    if (isUsable) return undefined;
    return 'Write new HttpError(status, message), with a status from 400 to 599. To redirect, return redirect(url).';
  }
  const own = status ?? statusCode;
  if (typeof own === 'number' && own >= 400 && own < 500) {
    return `Only an HttpError or ctx.throw() chooses the status. To answer ${own}, throw new HttpError(${own}, message).`;
  }
  if (error instanceof TypeError && ofExpress.test(String(message))) {
    return "A handler's context is Koa's, not Express's response. Return json(value, { status }), text() or view().";
  }
  return undefined;
}

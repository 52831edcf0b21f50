import { HttpError, limitStacks, ValidationFailure } from '../http/errors.js';
import type { Failure } from '../http/failure.js';

/** What an error page sees. `error` is the cause itself, and the rest is safe to show. */
export function stateOf(failure: Failure): object {
  const { error, status, title, message, errors, values, requestId } = failure;
  const errorMessage = Object.values(errors ?? {})[0]?.[0] ?? message;
  // A form that is shown again is no error page, and has a title of its own.
  if (error instanceof ValidationFailure && error.view) return { errorMessage, errors, values };
  const limit = limitStacks(0);
  const ejwException = new HttpError(status, message);
  limitStacks(limit);
  ejwException.stack = String(ejwException);
  const state = { error, status, title, message, errorMessage, ejwException };
  return Object.assign(state, requestId && { requestId }, errors && { errors, values });
}

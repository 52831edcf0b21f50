import { STATUS_CODES } from 'node:http';
import { HttpError, ValidationFailure, type FieldErrors } from '../http/errors.js';
import { messageOf } from '../model/problems.js';
import type { KernelContext } from './compiled-model.js';

/** An error, as far as the client may know of it. */
export interface Failure {
  readonly error: unknown;
  readonly status: number;
  readonly title: string;
  readonly message: string;
  /** Whether the error chose its status, as an `HttpError` or `ctx.throw` does. */
  readonly isDeliberate: boolean;
  readonly errors?: FieldErrors;
  readonly values?: unknown;
}

interface KoaError extends Error {
  readonly status: number;
  readonly expose: boolean;
}

export function describeFailure(ctx: KernelContext, error: unknown): Failure {
  const isDeliberate = choosesStatus(error);
  const status = isDeliberate ? error.status : 500;
  const title = STATUS_CODES[status] ?? 'Error';
  const isPublic = isDeliberate && status !== 500 && (error instanceof HttpError || error.expose);
  const showsCause = isPublic || ctx.exchange.compiled.runtime.isDevelopment;
  const failure = {
    error,
    status,
    title,
    isDeliberate,
    message: showsCause ? messageOf(error) : title,
  };
  if (!(error instanceof ValidationFailure)) return failure;

  const texts = ctx.exchange.compiled.renderer.messages.for(ctx);
  const translated = Object.entries(error.errors).map(
    ([field, messages]) => [field, messages.map((message) => texts[message] ?? message)] as const,
  );
  return { ...failure, errors: Object.fromEntries(translated), values: error.values ?? {} };
}

/** An HTTP client's error may carry another server's `status`, but never `expose`. */
function choosesStatus(error: unknown): error is HttpError | KoaError {
  const isKoas = error instanceof Error && typeof Reflect.get(error, 'expose') === 'boolean';
  if (!(error instanceof HttpError) && !isKoas) return false;
  const { status } = error as KoaError;
  return Number.isInteger(status) && status >= 400 && status <= 599;
}

/** What an error page sees. `error` is the cause itself, and the rest is safe to show. */
export function stateOf({ error, status, title, message, errors, values }: Failure): object {
  const errorMessage = Object.values(errors ?? {})[0]?.[0] ?? message;
  // A form that is shown again is no error page, and has a title of its own.
  if (error instanceof ValidationFailure && error.view) return { errorMessage, errors, values };
  const ejwException = new HttpError(status, message);
  ejwException.stack = String(ejwException);
  const state = { error, status, title, message, errorMessage, ejwException };
  return errors ? { ...state, errors, values } : state;
}

/** RFC 9457. */
export function problemDetails({ status, title, message, errors }: Failure): object {
  return { type: 'about:blank', title, status, detail: message, errors };
}

export function logFailure(ctx: KernelContext, error: unknown): void {
  const { exchange, method, app } = ctx;
  const fields = { err: error, method, path: exchange.path, route: exchange.route.id };
  exchange.compiled.runtime.logger.error(fields, 'The request failed');
  if (app.listenerCount('error') > 0) app.emit('error', error, ctx);
}

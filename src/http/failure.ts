import type { FieldErrors } from './errors.js';

/** An error, as far as the client may know of it. */
export interface Failure {
  readonly error: unknown;
  readonly status: number;
  readonly title: string;
  readonly message: string;
  /** Whether the error chose its status, as an `HttpError` or `ctx.throw` does. */
  readonly isDeliberate: boolean;
  /** From 500 up, for the visitor to quote. */
  readonly requestId?: string;
  readonly errors?: FieldErrors;
  readonly values?: unknown;
}

/** RFC 9457. */
export function problemDetails({ status, title, message, errors }: Failure): object {
  return { type: 'about:blank', title, status, detail: message, errors };
}

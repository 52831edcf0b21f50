import { STATUS_CODES } from 'node:http';

/** Answers the request with a status. The client sees the message, unless the status is 500. */
export class HttpError extends Error {
  override name = 'HttpError';

  constructor(
    readonly status: number,
    message: string = STATUS_CODES[status] ?? 'Error',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/**
 * Foyer's own "no": a bad request, a failed guard, an unknown path. It is answered where it
 * arises, so filters and middleware see a response, and its message is always shown.
 */
export class Refusal extends HttpError {
  /** The special outcome that configuration may answer it with. */
  outcome: 'notSecureError' | 'authenticationError' | 'validationError' | undefined;
  headers: Readonly<Record<string, string>> | undefined;
}

/** From a field's name, such as `address.city`, to its messages. */
export type FieldErrors = Record<string, string[]>;

export class ValidationFailure extends Refusal {
  override outcome = 'validationError' as const;

  constructor(
    /** A message that equals a configured message's id is replaced when it is shown. */
    readonly errors: FieldErrors,
    /** What was typed. */
    readonly values: unknown,
    readonly view: string | undefined,
  ) {
    super(422, `Not valid: ${Object.keys(errors).slice(0, 20).join(', ')}.`);
  }
}

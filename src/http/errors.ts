import { STATUS_CODES } from 'node:http';

/** Throw it to respond with that status. The client sees the message, unless the status is 500. */
export class HttpError extends Error {
  override name = 'HttpError';

  constructor(
    /** The HTTP status of the response. */
    readonly status: number,
    message: string = STATUS_CODES[status] ?? 'Error',
    options?: ErrorOptions,
  ) {
    // NestJS takes an object here, which would show as "[object Object]".
    super(message?.constructor === Object ? JSON.stringify(message) : message, options);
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

  constructor(status: number, message?: string, options?: ErrorOptions) {
    // Its stack would show only Foyer, and to record one costs a tenth of the request.
    const limit = limitStacks(0);
    super(status, message, options);
    limitStacks(limit);
  }
}

/** Sets how many calls a new error records, and gives the limit that held before. */
export function limitStacks(limit: number): number {
  const { stackTraceLimit } = Error;
  Reflect.set(Error, 'stackTraceLimit', limit);
  return stackTraceLimit;
}

/** From a field's name, such as `address.city`, to its messages. */
export type FieldErrors = Record<string, string[]>;

/**
 * Throw it from a handler to respond as a failed validation does. The status is 422, and a browser
 * gets the form's view with `errors` and `values`.
 */
export class InvalidForm extends HttpError {
  override name = 'InvalidForm';
  /** The messages of each field. */
  readonly errors: Readonly<Record<string, string[]>>;

  constructor(
    errors: Readonly<Record<string, string | readonly string[]>>,
    options?: ErrorOptions,
  ) {
    if (typeof errors !== 'object' || Array.isArray(errors)) {
      throw new TypeError("InvalidForm takes messages by field, as in { email: 'It is taken.' }.");
    }
    super(422, describeErrors(errors), options);
    const fields = Object.entries(errors).map(([field, messages]) => [field, [messages].flat()]);
    this.errors = Object.fromEntries(fields);
  }
}

/** A small request can have thousands of invalid fields, and their messages are far larger. */
const mostErrors = 100;

function describeErrors(errors: object): string {
  const fields = Object.keys(errors);
  const more = fields.length - mostErrors;
  const rest =
    more > 0 ? ` The first ${mostErrors} invalid fields are listed, and ${more} more are not.` : '';
  return `Not valid: ${fields.slice(0, 20).join(', ')}.${rest}`;
}

export class ValidationFailure extends Refusal {
  override outcome = 'validationError' as const;
  /** A message that equals a configured message's id is replaced when it is shown. */
  readonly errors: FieldErrors;

  constructor(
    errors: FieldErrors,
    /** What was typed. */
    readonly values: unknown,
    readonly view: string | undefined,
  ) {
    super(422, describeErrors(errors));
    const isShort = Object.keys(errors).length <= mostErrors;
    this.errors = isShort
      ? errors
      : Object.fromEntries(Object.entries(errors).slice(0, mostErrors));
  }
}

import { HttpError } from './errors.js';

interface ParserError extends Error {
  readonly status?: unknown;
  readonly body?: unknown;
  readonly httpCode?: unknown;
}

/** An error of a well-known Koa package as Foyer would have thrown it. Any other stays as it is. */
export function translateError(error: unknown): unknown {
  if (!(error instanceof Error) || error instanceof HttpError) return error;
  const status = statusOfBadBody(error);
  if (status) {
    return new HttpError(status, `The body is not valid: ${error.message}`, { cause: error });
  }

  const expectsExpressSession = /session\.(regenerate|save|destroy) is not a function/;
  if (!expectsExpressSession.test(error.message)) return error;
  const advice =
    "Foyer's session has no such method: use ctx.login(user) and ctx.logout(). With Passport, " +
    'leave out initialize() and session(), and authenticate with { session: false }.';
  return new Error(`${error.message}. ${advice}`, { cause: error });
}

/**
 * The parsers behind `@koa/bodyparser` and `koa-body` set no `expose`, which is how Foyer tells a
 * status that is meant for the client from one that another server gave.
 */
function statusOfBadBody(error: ParserError): number | undefined {
  const { status, body, httpCode, message } = error;
  if (status === 400 && error instanceof SyntaxError && typeof body === 'string') return 400;
  if (status === 415 && message.startsWith('Unsupported Content-Encoding')) return 415;
  const isFormidables = error.constructor.name === 'FormidableError';
  return isFormidables && typeof httpCode === 'number' && httpCode < 500 ? httpCode : undefined;
}

/** pino marks each error that it meets, and fails on one that is frozen. It gets a copy of that. */
export function loggable(error: unknown, depth = 0): unknown {
  if (depth > 4) return error;
  const isList = Array.isArray(error);
  if (!isList && typeof (error as Partial<Error> | null)?.message !== 'string') return error;

  const source = error as Record<string, unknown>;
  const names = Object.getOwnPropertyNames(source);
  const values = names.map((name) => loggable(source[name], depth + 1));
  const isSame = names.every((name, index) => Object.is(source[name], values[index]));
  if (isSame && (isList || Object.isExtensible(source))) return error;
  if (isList) return values.slice(0, error.length);

  const copy = Object.create(Object.getPrototypeOf(source) as object) as object;
  for (const [index, name] of names.entries()) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(source, name);
    Object.defineProperty(copy, name, { value: values[index], enumerable, writable: true });
  }
  return copy;
}

import { STATUS_CODES } from 'node:http';
import { HttpError, InvalidForm, Refusal, ValidationFailure } from '../http/errors.js';
import type { FieldErrors } from '../http/errors.js';
import type { Failure } from '../http/failure.js';
import { loggable, translateError } from '../http/foreign-errors.js';
import type { Logger } from '../http/logger.js';
import { requestIdOf } from '../http/request-id.js';
import { isAbortion } from '../http/signal.js';
import { messageOf } from '../model/problems.js';
import { asFailedValidation } from '../validation/compile.js';
import { adviceFor } from '../http/error-advice.js';
import type { Answer } from './answers.js';
import type { KernelContext } from './compiled-model.js';

/** A refusal that the client may be able to mend, such as by logging in. */
export class RemediableRefusal extends Refusal {
  constructor(
    status: number,
    message: string,
    override outcome: Refusal['outcome'],
    /** Sends the client where it can, or gives `false` for an ordinary error page. */
    readonly remedy: (ctx: KernelContext) => Answer | false,
  ) {
    super(status, message);
  }
}

interface KoaError extends Error {
  readonly status: number;
  readonly expose: boolean;
}

export function describeFailure(ctx: KernelContext, thrown: unknown): Failure {
  const error = thrown instanceof InvalidForm ? asFailedValidation(ctx, thrown) : thrown;
  const isDeliberate = choosesStatus(error);
  const status = isDeliberate ? error.status : 500;
  const title = STATUS_CODES[status] ?? 'Error';
  const isPublic = isDeliberate && status !== 500 && (error instanceof HttpError || error.expose);
  const showsCause = isPublic || ctx.exchange.compiled.runtime.isDevelopment;
  const isOfForm = error instanceof ValidationFailure;
  return {
    error,
    status,
    title,
    isDeliberate,
    message: showsCause ? messageOf(error) : title,
    requestId: status >= 500 ? requestIdOf(ctx) : undefined,
    errors: isOfForm ? translated(ctx, error.errors) : undefined,
    values: isOfForm ? (error.values ?? {}) : undefined,
  };
}

function translated(ctx: KernelContext, errors: FieldErrors): FieldErrors {
  const { model, renderer } = ctx.exchange.compiled;
  if (model.messages.length === 0) return errors;
  const texts = renderer.messages.for(ctx);
  const fields = Object.entries(errors).map(
    ([field, messages]) => [field, messages.map((message) => texts[message] ?? message)] as const,
  );
  return Object.fromEntries(fields);
}

/** An HTTP client's error may carry another server's `status`, but never `expose`. */
function choosesStatus(error: unknown): error is HttpError | KoaError {
  const isKoas = error instanceof Error && typeof Reflect.get(error, 'expose') === 'boolean';
  if (!(error instanceof HttpError) && !isKoas) return false;
  const { status } = error as KoaError;
  return Number.isInteger(status) && status >= 400 && status <= 599;
}

/** Whether the `error` event that is being emitted is Foyer's own, which is in the log already. */
let isOwnEvent = false;

export function logFailure(ctx: KernelContext, error: unknown): void {
  if (isAbortion(ctx, error)) return;
  logError(ctx, error);
  isOwnEvent = true;
  try {
    if (ctx.app.listenerCount('error') > 0) ctx.app.emit('error', error, ctx);
  } finally {
    isOwnEvent = false;
  }
}

/** Listens to Koa's `error` event. Like Koa's own listener, it passes over a client's mistakes. */
export function logEmitted(logger: Logger, error: unknown, ctx?: Partial<KernelContext>): void {
  if (isOwnEvent) return;
  const translated = translateError(error);
  if (choosesStatus(translated) && translated.status < 500) return;
  if (ctx?.exchange) logError(ctx as KernelContext, translated);
  else logger.error({ err: loggable(translated) }, 'An error was emitted');
}

function logError(ctx: KernelContext, error: unknown): void {
  const { exchange, method } = ctx;
  const request = { requestId: requestIdOf(ctx), method, path: exchange.path };
  const fields = {
    err: loggable(error),
    advice: adviceFor(error),
    ...request,
    route: exchange.route.id,
  };
  exchange.compiled.runtime.logger.error(fields, 'The request failed');
}

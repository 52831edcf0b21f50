import { ServerResponse } from 'node:http';
import { HttpError } from '../../http/errors.js';
import { aborterOf } from '../../http/signal.js';
import { discard } from '../../http/streams.js';
import type { KernelContext } from '../../kernel/compiled-model.js';
import { logFailure } from '../../kernel/failure.js';
import { createContext } from '../../kernel/create-context.js';

const ofOneResponse = ['request', 'response', 'res', 'exchange'];

/**
 * The context as a handler with a timeout gets it. Nothing can stop a handler, so when its time
 * is up, this context turns into a copy whose response and session lead nowhere.
 */
export class LentContext {
  readonly ctx: KernelContext;
  #current: KernelContext;

  constructor(private readonly real: KernelContext) {
    this.#current = real;
    this.ctx = new Proxy(real, {
      get: (_real, name) => Reflect.get(this.#current, name),
      set: (_real, name, value) => Reflect.set(this.#current, name, value),
    });
  }

  /** `handling` settles when the handler has ended. */
  takeBack(reason: Error, handling: Promise<unknown>): void {
    const { real } = this;
    const { exchange } = real;
    const aborter = aborterOf(real);
    exchange.instances ??= new Map();
    const copy = copyOf(real);
    copy.exchange.abandonment = reason;
    this.#current = copy;

    // The handler may hold these objects themselves, so the request goes on with new ones.
    real.state = { ...real.state };
    exchange.session = exchange.session?.handOver(real);
    exchange.aborter = undefined;

    const ended = handling.catch((error: unknown) => logUnlessAnswer(copy, error));
    exchange.lateHandler = Promise.all([
      exchange.lateHandler,
      ended.then(() => discard(copy.body)),
    ]);
    aborter.abort(new DOMException('The request timed out.', 'TimeoutError'));
  }
}

function copyOf(ctx: KernelContext): KernelContext {
  const nowhere = new ServerResponse(ctx.req).destroy();
  const copy = createContext(ctx.app, ctx.exchange.compiled, ctx.req, nowhere);
  const shared = Object.entries(ctx).filter(([name]) => !ofOneResponse.includes(name));
  Object.assign(copy, Object.fromEntries(shared));
  Object.assign(copy.exchange, ctx.exchange);
  copy.request.body = ctx.request.body;
  return copy;
}

function logUnlessAnswer(ctx: KernelContext, error: unknown): void {
  if (!(error instanceof HttpError)) logFailure(ctx, error);
}

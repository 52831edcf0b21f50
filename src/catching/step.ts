import { InvalidForm, Refusal } from '../http/errors.js';
import { translateError } from '../http/foreign-errors.js';
import { settle } from '../http/reply.js';
import { isAbortion } from '../http/signal.js';
import type { Catching, KernelContext, Provider } from '../kernel/compiled-model.js';
import type { CompiledModel, Runtime } from '../kernel/compiled-model.js';
import { clearAnswer } from '../kernel/error-answers.js';
import { describeFailure, logFailure } from '../kernel/failure.js';
import { finish } from '../kernel/finishers.js';
import { conclude } from '../kernel/request.js';
import { callIfPresent } from '../model/classes.js';
import type { Resolution } from '../routing/resolution.js';
import { catchersFor, type Catcher, type Catchers } from './catcher.js';

/** One method answers a request, so that what it throws in turn gets the ordinary error page. */
class Catch {
  hasBegun = false;
}

export async function compileCatching(
  catchers: Catchers,
  routes: CompiledModel['routes'],
  { services }: Runtime,
): Promise<Catching> {
  const providers = new Map<Catcher, Provider>();
  for (const one of catchers.global) providers.set(one, await services.provider(one.type));

  async function recover(ctx: KernelContext, error: unknown, found?: Resolution): Promise<void> {
    const route = found?.kind === 'route' ? found.route : undefined;
    const type = route?.handler?.type;
    const catcher = catchersFor(catchers, type).find((one) => error instanceof one.error);
    if (!catcher || !isCatchable(ctx, error)) throw error;
    const ofRoute = route && catcher.type === type ? routes.get(route)?.provide : undefined;
    const provide = ofRoute ?? (providers.get(catcher) as Provider);
    ctx.exchange.keep(Catch).hasBegun = true;
    const call = async (): Promise<unknown> =>
      callIfPresent(await provide(ctx), catcher.method, error, ctx);
    await answer(ctx, error, found, call).catch((thrown: unknown) => {
      const show = thrown instanceof InvalidForm && route && routes.get(route)?.show;
      if (!show) throw thrown;
      ctx.status = thrown.status;
      return show(ctx, thrown);
    });
    // Outside a dispatch, nothing else finishes the answer.
    if (!found) await finish(ctx, undefined);
  }

  return (ctx, work, found) => {
    const onError = (error: unknown): Promise<undefined> =>
      recover(ctx, error, found).then(() => undefined);
    try {
      const answering = work(ctx);
      return answering instanceof Promise ? answering.catch(onError) : answering;
    } catch (error) {
      return onError(error);
    }
  };
}

function isCatchable(ctx: KernelContext, error: unknown): boolean {
  const { exchange } = ctx;
  if (error instanceof Refusal || error instanceof InvalidForm) return false;
  if (ctx.headerSent || exchange.dispatcher === 'ERROR' || isAbortion(ctx, error)) return false;
  return !exchange.keep(Catch).hasBegun;
}

/** The method starts from an empty answer with the error's status. */
async function answer(
  ctx: KernelContext,
  error: unknown,
  found: Resolution | undefined,
  call: () => Promise<unknown>,
): Promise<void> {
  const failure = describeFailure(ctx, translateError(error));
  clearAnswer(ctx, failure);
  try {
    const result = await call();
    const isUntouched = ctx.body === undefined && ctx.status === failure.status && !ctx.headerSent;
    if ((result === undefined || result === null) && isUntouched) throw error;
    settle(ctx, await conclude(ctx, result, found));
  } catch (thrown) {
    // A fault in the method must not hide the one that it was to answer.
    const isFault = thrown !== error && describeFailure(ctx, thrown).status >= 500;
    if (isFault && failure.status >= 500) logFailure(ctx, error);
    throw thrown;
  }
  if (ctx.status >= 500) logFailure(ctx, error);
}

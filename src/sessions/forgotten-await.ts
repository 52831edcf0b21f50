import { adviseOnce } from '../http/advice.js';
import type { RequestContext } from '../http/exchange.js';

/** `await` calls the `then` of a subclass, and not that of a plain promise. */
class Noticed<T> extends Promise<T> {
  isAwaited = false;

  override then<A = T, B = never>(
    onValue?: ((value: T) => A | PromiseLike<A>) | null,
    onError?: ((error: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.isAwaited = true;
    return super.then(onValue, onError);
  }
}

/** If the application does not wait for this work, the response does, and fails with it. */
export function awaitedAtLatest<T>(
  ctx: RequestContext,
  call: string,
  work: Promise<T>,
): Promise<T> {
  const given = new Noticed<T>((resolve, reject) => void work.then(resolve, reject));
  void given.catch(() => undefined);
  given.isAwaited = false;

  const earlier = ctx.exchange.beforeSaving;
  ctx.exchange.beforeSaving = async () => {
    await earlier?.();
    if (given.isAwaited) return;
    adviseOnce(
      ctx,
      `${call} was not awaited, so the code after it saw the old session. Add await.`,
    );
    await work;
  };
  return given;
}

// What a filter does from the habits of Express and NestJS, whether it is a path's or a handler's.
import { adviseOnce } from '../http/advice.js';
import type { RequestContext } from '../http/exchange.js';
import { isAnswered } from '../http/reply.js';

/** `next(error)` refuses a request in Express, so it must not let one through. */
export function unlessGivenError<T>(given: unknown, next: () => Promise<T>): Promise<T> {
  return given instanceof Error ? Promise.reject(given) : next();
}

/** `result` is what `doFilter` gave. As JSON, a guard's `false` would be a 200. */
export function checkFilterResult(
  ctx: RequestContext,
  filter: object,
  result: unknown,
  calledNext: boolean,
): void {
  if (result === undefined) return;
  const { name } = filter.constructor;
  if (!calledNext && typeof result === 'boolean' && !isAnswered(ctx)) {
    throw new Error(
      `${name}.doFilter() returned ${result}. A filter goes on with "await next()", and refuses by throwing an HttpError. A class that says yes or no belongs in @Policy.`,
    );
  }
  if (calledNext && result?.constructor === Object && result !== ctx.body) {
    adviseOnce(
      ctx,
      `What ${name}.doFilter() returned after next() is ignored. To change the answer, return json(value). The handler's answer is in ctx.body.`,
    );
  }
}

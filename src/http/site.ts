import type { Call } from '../model/handlers.js';
import type { RequestContext } from './exchange.js';

/**
 * Runs a method like a handler: its guards, the body, its validation, then the method itself,
 * whose result it resolves to. `prepare` sees the instance just before the call. Throws a
 * `Refusal` where a guard or a rule says no.
 */
export type CompiledCall = (
  ctx: RequestContext,
  prepare?: (instance: object) => void | Promise<void>,
) => Promise<unknown>;

/** What the kernel lends to the features that steer a request. Each answer is left on `ctx`. */
export interface Site {
  compileCall(call: Call): CompiledCall;
  /** Dispatches to a target below the context path, under every guard that a client would meet. */
  forward(ctx: RequestContext, target: string): Promise<void>;
  /** Answers as if a handler had returned `result`. */
  answer(ctx: RequestContext, result: unknown): Promise<void>;
  /**
   * Throws the `Refusal` that a GET of this URL (encoded, with the context path) would get from
   * its guards, or a 404 if nothing is there. Otherwise gives the spellings of its path.
   */
  admit(ctx: RequestContext, url: string): readonly string[];
}

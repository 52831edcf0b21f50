import { ServerResponse } from 'node:http';
import type { User } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import type { CompiledModel, KernelContext } from '../kernel/compiled-model.js';
import { createContext } from '../kernel/create-context.js';
import { admits, isDisabled } from '../model/controls.js';
import { compileFinder } from '../routing/own-resolution.js';
import type { Resolution } from '../routing/resolution.js';

/** Whether the user of an open socket would still get in, as far as sessions and roles tell. */
export class Admission {
  readonly #ctx: KernelContext;
  readonly #sessionId: string | undefined;

  constructor(ctx: KernelContext) {
    this.#ctx = ctx;
    this.#sessionId = ctx.exchange.session?.id;
  }

  /** Gives the reason if not. `wasActive` starts the session's idle time afresh. */
  async objection(wasActive: boolean): Promise<string | undefined> {
    const { exchange } = this.#ctx;
    const compiled = exchange.compiled.runtime.currentModel();
    try {
      if (!(await this.#hasSession(compiled, wasActive))) return 'The session has ended.';
      return this.#isAdmitted(compiled) ? undefined : 'You are no longer allowed here.';
    } catch (error) {
      // The store or `refreshUser` is failing, which is in the log. That logs nobody out.
      if (error instanceof Refusal && error.status === 503) return undefined;
      throw error;
    }
  }

  /** Runs `refreshUser` as a new request would, so with request services of its own. */
  async #hasSession(compiled: CompiledModel, wasActive: boolean): Promise<boolean> {
    if (this.#sessionId === undefined) return true;
    const { app, req, exchange } = this.#ctx;
    const { sessions, services } = compiled.runtime;
    const probe = createContext(app, compiled, req, new ServerResponse(req));
    const session = await sessions.reopen(
      probe,
      compiled.sessionPolicy,
      this.#sessionId,
      wasActive,
    );
    if (!session) return false;
    Object.assign(probe.exchange, { session, path: exchange.path, route: exchange.route });
    try {
      await compiled.refreshUser?.(probe, exchange.found);
    } finally {
      await services.release(probe);
    }
    if (session.user) exchange.session?.replaceUser(session.user);
    return session.id !== undefined;
  }

  /** The guards of the route that the client asked for count, and those of a forward's target. */
  #isAdmitted(compiled: CompiledModel): boolean {
    const { exchange } = this.#ctx;
    const currentUser = (): User | undefined => this.#ctx.user;
    return [...new Set([exchange.destination, exchange.found])].every((then, index) => {
      const now = then && compiled !== exchange.compiled ? findAgain(then, compiled) : then;
      const approach = index === 0 ? 'client' : 'forward';
      return now !== undefined && admits(compiled.controlsFor(now, 'GET', approach), currentUser);
    });
  }
}

/** A reload may have moved the route, or removed it. */
function findAgain(then: Resolution, { resolver, model }: CompiledModel): Resolution | undefined {
  const [path = then.servletPath] = then.spellings;
  const atSamePath = resolver.resolve({ method: 'GET', path, action: then.route?.action?.value });
  if (then.kind !== 'route') return atSamePath;
  const route = model.routes.find(
    ({ id, controls, movedTo }) => id === then.route.id && !movedTo && !isDisabled(controls),
  );
  if (!route) return undefined;
  if (atSamePath.route?.id === route.id && !atSamePath.route.movedTo) return atSamePath;
  try {
    return compileFinder(route)(resolver, then.params, path);
  } catch {
    // Its new path needs a parameter that the old one did not have.
    return undefined;
  }
}

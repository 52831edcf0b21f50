import { inspect } from 'node:util';
import type { User } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import type { RequestSession } from '../http/exchange.js';
import { methodOf } from '../http/reply.js';
import type { CompiledModel, KernelContext, Runtime } from '../kernel/compiled-model.js';
import { logFailure } from '../kernel/failure.js';
import { isClass, type Class } from '../model/classes.js';
import type { Resolution } from '../routing/resolution.js';

/** Gives the user as of now, or nothing for an account that is closed. */
type Refresh = (user: User) => User | undefined | Promise<User | undefined>;

export type RefreshUser = Refresh | Class<{ refresh: Refresh }>;

export function isRefreshingClass(option: unknown): option is Class<{ refresh: Refresh }> {
  return isClass(option);
}

class Refreshment {
  hasBegun = false;
}

export async function compileRefreshUser(
  option: RefreshUser,
  { services }: Runtime,
): Promise<CompiledModel['refreshUser']> {
  const provide = isRefreshingClass(option)
    ? await services.provider(option)
    : () => ({ refresh: option });

  async function refresh(ctx: KernelContext, session: RequestSession, user: User): Promise<void> {
    let current: User | undefined;
    try {
      const refresher = (await provide(ctx)) as { refresh: Refresh };
      current = checked(await refresher.refresh(user));
    } catch (error) {
      logFailure(ctx, error);
      throw new Refusal(503, 'Your account cannot be checked at the moment. Try again later.');
    }
    if (current) session.replaceUser(current);
    else await session.logout();
  }

  return (ctx, found) => {
    const { session } = ctx.exchange;
    const user = session?.unavailable ? undefined : session?.user;
    if (!session || !user) return;
    const refreshment = ctx.exchange.keep(Refreshment);
    if (refreshment.hasBegun || isUnguardedFile(ctx, found)) return;
    refreshment.hasBegun = true;
    return refresh(ctx, session, user);
  };
}

function isUnguardedFile(ctx: KernelContext, known: Resolution | undefined): boolean {
  const { compiled, path } = ctx.exchange;
  const method = methodOf(ctx);
  const found = known ?? compiled.resolver.resolve({ method, path });
  if (found.kind !== 'file') return false;
  const controls = compiled.controlsFor(found, method, 'client');
  return !controls.some(({ kind, roles }) => kind.needsUser || roles);
}

function checked(user: User | undefined): User | undefined {
  // A database's null is nobody too.
  if (!user) return undefined;
  if (user.id !== undefined && Array.isArray(user.roles)) return user;
  const shape = typeof user === 'object' ? `the keys ${inspect(Object.keys(user))}` : typeof user;
  throw new TypeError(`refreshUser must give { id, roles } or undefined, and gave ${shape}.`);
}

import type { User } from '../http/context.js';
import { Refusal } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import { isDisabled, type Guard } from '../model/controls.js';
import { checkCrossSite, type AllowedOrigins } from '../security/cross-site.js';

/** Throws the first refusal, in the order: secure connection, cross-site check, roles. */
export function enforce(
  ctx: RequestContext,
  guards: readonly Guard[],
  allowedOrigins: AllowedOrigins | 'unchecked',
): void {
  if (guards.length > 0) checkConnection(ctx, guards);
  if (allowedOrigins !== 'unchecked') checkCrossSite(ctx, allowedOrigins);
  if (guards.length === 0 || admits(guards, () => ctx.user)) return;

  if (guards.some(({ kind }) => kind === 'denied') || ctx.user) {
    throw new Refusal(403, 'You are not allowed to do this.');
  }
  throw refusal(401, 'You need to log in.', 'authenticationError');
}

function checkConnection(ctx: RequestContext, guards: readonly Guard[]): void {
  if (isDisabled(guards)) throw new Refusal(404);
  if (guards.some(({ kind }) => kind === 'secure') && !ctx.secure) {
    throw refusal(403, 'This needs a secure connection. Use HTTPS.', 'notSecureError');
  }
}

/** Whether the guards let a user in, HTTPS apart. Asks for the user only where one matters. */
export function admits(guards: readonly Guard[], currentUser: () => User | undefined): boolean {
  return guards.every((guard) => {
    if (guard.kind !== 'roles') return guard.kind === 'secure';
    const user = currentUser();
    if (!user || guard.roles.length === 0) return user !== undefined;
    // A string has `includes` too, and would let "nonadmin" pass for "admin".
    return Array.isArray(user.roles) && guard.roles.some((role) => user.roles.includes(role));
  });
}

function refusal(status: number, message: string, outcome: Refusal['outcome']): Refusal {
  return Object.assign(new Refusal(status, message), { outcome });
}

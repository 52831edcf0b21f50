import type { Origin } from './origin.js';
import type { UrlPattern } from './patterns.js';

interface RoleGuard {
  readonly kind: 'roles';
  /** Any one of them suffices. Empty means anyone who is logged in. */
  readonly roles: readonly string[];
  /** Set by a class's `@Roles` or by a `ref` to the class, and replaced by the next such `ref`. */
  readonly ofClass?: boolean;
  readonly origin: Origin;
}

/** One demand on a request. All the guards in a list must pass. */
export type Guard =
  | RoleGuard
  /** `secure` demands HTTPS; `denied` answers 403 to everyone, and `disabled` 404. */
  | { readonly kind: 'secure' | 'denied' | 'disabled'; readonly origin: Origin };

/** Applies to every request and forward whose path matches. */
export interface UrlGuard {
  readonly pattern: UrlPattern;
  readonly guards: readonly Guard[];
  readonly origin: Origin;
}

/** One pattern of a `<security-constraint>`. Only the best-matching pattern's constraints apply. */
export interface Constraint {
  readonly pattern: UrlPattern;
  /** The methods covered: only those listed, or with `except`, all others. */
  readonly methods: { readonly except: boolean; readonly names: readonly string[] };
  /** `open` without an `<auth-constraint>`. An empty list admits nobody. */
  readonly access: 'open' | 'any-user' | readonly string[];
  readonly secure: boolean;
  readonly origin: Origin;
}

export function isDisabled(guards: readonly Guard[]): boolean {
  return guards.some((guard) => guard.kind === 'disabled');
}

export function describeGuard(guard: Guard): string {
  if (guard.kind === 'secure') return 'HTTPS';
  if (guard.kind !== 'roles') return guard.kind;
  return guard.roles.length === 0 ? 'logged in' : `role ${guard.roles.join(' or ')}`;
}

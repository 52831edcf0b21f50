import type { Origin } from './origin.js';
import type { UrlPattern } from './patterns.js';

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

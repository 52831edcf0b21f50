import type { Call, LinkCall, NamedCall } from './handlers.js';
import type { Origin } from './origin.js';
import type { UrlPattern, WholeRegex } from './patterns.js';

/** What is added to the pages whose path matches. `C` is a call as named, or as linked. */
export interface PageRule<C = Call> {
  readonly uri: WholeRegex;
  /** Where given, the rule applies only to paths that also match one of these. */
  readonly within?: readonly UrlPattern[];
  readonly calls: readonly C[];
  readonly origin: Origin;
}

export function linkPageRules(rules: readonly PageRule<NamedCall>[], link: LinkCall): PageRule[] {
  return rules.map((rule) => ({ ...rule, calls: rule.calls.flatMap((call) => link(call) ?? []) }));
}

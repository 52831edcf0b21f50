import type { Blueprint } from '../../kernel/blueprint.js';
import { matchRule, type DispatchRule } from '../../model/dispatch-rules.js';
import type { Guard } from '../../model/guards.js';
import type { FilterMapping } from '../../model/model.js';
import { appliesTo, type PageRule } from '../../model/pages.js';
import type { Lookup, Resolution } from '../../routing/resolution.js';
import type { Approach } from '../../security/url-guards.js';

/** The application as the server would run it. The lookups are the server's own. */
export interface Deployed extends Blueprint {
  readonly contextPath: string;
  readonly sessionCookie: string;
}

/** What answers one request or forward, and all that stands before it. */
export interface Passage {
  readonly found: Resolution;
  readonly guards: readonly Guard[];
  readonly filters: readonly FilterMapping[];
  readonly dispatchRule: DispatchRule | undefined;
  readonly pageRules: readonly PageRule[];
}

/** Throws a `Refusal` for a path that the server would refuse. */
export function passageOf(
  deployment: Deployed,
  lookup: Lookup,
  approach: Approach = 'client',
): Passage {
  const { model, resolver } = deployment;
  const found = resolver.resolve(lookup);
  const onward = approach === 'error' ? 'ERROR' : 'FORWARD';
  const dispatcher = lookup.isForward ? onward : 'REQUEST';
  const rules = dispatcher === 'ERROR' ? [] : model.dispatchRules;
  return {
    found,
    guards: deployment.guardsFor(found, lookup.method, approach),
    filters: deployment.filtersFor(found, dispatcher),
    dispatchRule: rules.find((rule) => matchRule(rule, found.spellings)),
    pageRules: model.pageRules.filter((rule) => appliesTo(rule, found.spellings)),
  };
}

/** A class with `@Filter` is registered under its name with an `@` before it. */
export function filterNameOf({ filter }: FilterMapping): string {
  return filter.replace(/^@/, '');
}

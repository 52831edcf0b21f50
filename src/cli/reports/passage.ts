import { compileLoopCheck, compileTarget } from '../../extensions/dispatch-rules/target.js';
import { Refusal } from '../../http/errors.js';
import type { CheckedModel } from '../../startup/check-model.js';
import { matchRule, type DispatchRule } from '../../extensions/dispatch-rules/model.js';
import type { Guard } from '../../model/controls.js';
import type { FilterMapping } from '../../model/model.js';
import { appliesTo, type PageRule } from '../../extensions/page-injection/model.js';
import { canonicalize } from '../../routing/canonical-path.js';
import { actionIn, type Lookup, type Resolution } from '../../routing/resolution.js';
import type { Approach } from '../../routing/control-lookup.js';

/** The application as the server would run it. The lookups are the server's own. */
export interface Inspected extends CheckedModel {
  readonly root: string;
  readonly contextPath: string;
  readonly sessionCookie: string;
}

/** What answers one request or forward, and all that stands before it. */
export interface Passage {
  readonly found: Resolution;
  readonly guards: readonly Guard[];
  readonly filters: readonly FilterMapping[];
  readonly dispatchRule?: DispatchRule;
  /** Where that rule sends the request, which then never gets to what was found. */
  readonly diversion?: { readonly url: string; readonly redirect: boolean };
  readonly pageRules: readonly PageRule[];
}

/** Throws a `Refusal` for a path that the server would refuse. */
export function passageOf(
  inspected: Inspected,
  lookup: Lookup,
  approach: Approach = 'client',
  spentRules: readonly DispatchRule[] = [],
): Passage {
  const { model, resolver } = inspected;
  const found = resolver.resolve(lookup);
  const onward = approach === 'error' ? 'ERROR' : 'FORWARD';
  const dispatcher = lookup.isForward ? onward : 'REQUEST';
  const guards = inspected.guardsFor(found, lookup.method, approach);
  if (found.route?.builtIn === 'form-login') return { found, guards, filters: [], pageRules: [] };

  const rules = model.dispatchRules.filter((rule) => !spentRules.includes(rule));
  return {
    found,
    guards,
    filters: inspected.filtersFor(found, dispatcher),
    ...(dispatcher !== 'ERROR' && firstRuleOf(rules, found, lookup.path, inspected.contextPath)),
    pageRules: model.pageRules.filter((rule) => appliesTo(rule, found.spellings)),
  };
}

function firstRuleOf(
  rules: readonly DispatchRule[],
  { spellings }: Resolution,
  path: string,
  contextPath: string,
): Pick<Passage, 'dispatchRule' | 'diversion'> {
  for (const dispatchRule of rules) {
    const groups = matchRule(dispatchRule, spellings);
    if (!groups || compileLoopCheck(dispatchRule)(groups, contextPath, path)) continue;
    const { action } = dispatchRule;
    if (action.kind !== 'response') return { dispatchRule };

    const url = compileTarget(action.url)(groups, contextPath);
    return { dispatchRule, diversion: { url, redirect: action.redirect } };
  }
  return {};
}

/** What of a URL decides the route. Throws a `Refusal` if it is malformed. */
export function placeIn(url: string): Pick<Lookup, 'path' | 'action'> {
  const { path, search } = canonicalize(url);
  return { path, action: actionIn(search) };
}

/** A class with `@Filter` is registered under its name with an `@` before it. */
export function filterNameOf({ filter }: FilterMapping): string {
  return filter.replace(/^@/, '');
}

/** A request or forward that the server refuses leads nowhere. */
export function unlessRefused<T>(find: () => T[]): T[] {
  try {
    return find();
  } catch (error) {
    if (error instanceof Refusal) return [];
    throw error;
  }
}

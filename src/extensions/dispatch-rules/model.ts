import type { Call, LinkCall, NamedCall } from '../../model/handlers.js';
import type { Origin } from '../../model/origin.js';
import { matchesUrlPattern, type UrlPattern, type WholeRegex } from '../../model/patterns.js';
import { javaMethods } from './java-methods.js';

export type ScriptLanguage = 'javascript' | 'python' | 'ruby' | 'groovy';

/** The whole match, and then each group. */
export type Groups = readonly (string | undefined)[];

/** `C` is a call as a file names it, or as the model holds it. */
export type RuleAction<C> = { readonly origin: Origin } & (
  | { readonly kind: 'response'; readonly url: string; readonly redirect: boolean }
  | { readonly kind: 'call'; readonly call: C; readonly results: readonly DispatchRule<C>[] }
  | {
      /** One of Java's own methods, by its full name. */
      readonly kind: 'java';
      readonly name: string;
      readonly results: readonly DispatchRule<C>[];
    }
  | {
      readonly kind: 'script';
      readonly language: ScriptLanguage;
      readonly results: readonly DispatchRule<C>[];
    }
);

/** Tests a request's path or, below an invocation, the string that it returned. */
export interface DispatchRule<C = Call> {
  readonly pattern: WholeRegex;
  readonly exclude?: WholeRegex;
  /** Where given, the rule applies only to paths that also match one of these. */
  readonly within?: readonly UrlPattern[];
  readonly action: RuleAction<C>;
  readonly origin: Origin;
}

/** Stands for a group of a pattern in a response's URL. */
export const groupPlaceholder = /#\{(\d+)\}/g;

/** The action, and every action that its results lead to. */
export function actionsBelow<C>(action: RuleAction<C>): RuleAction<C>[] {
  if (action.kind === 'response') return [action];
  return [action, ...action.results.flatMap((result) => actionsBelow(result.action))];
}

/** Every method that the rule can reach. */
export function callsOf(rule: DispatchRule): Call[] {
  return actionsBelow(rule.action).flatMap((action) => (action.kind === 'call' ? action.call : []));
}

/** The rule's groups for the first spelling that it matches, unless it excludes one of them. */
export function matchRule(
  { pattern, exclude, within }: DispatchRule,
  spellings: readonly string[],
): Groups | undefined {
  for (const spelling of spellings) {
    if (within && !within.some((area) => matchesUrlPattern(area, spelling))) continue;
    const groups = pattern.exec(spelling);
    if (groups) return exclude && spellings.some((text) => exclude.exec(text)) ? undefined : groups;
  }
  return undefined;
}

export function linkDispatchRules(
  rules: readonly DispatchRule<NamedCall>[],
  link: LinkCall,
): DispatchRule[] {
  return rules.flatMap((rule): DispatchRule[] => {
    const { action } = rule;
    if (action.kind === 'response') return [{ ...rule, action }];
    const results = linkDispatchRules(action.results, link);
    if (action.kind !== 'call') return [{ ...rule, action: { ...action, results } }];

    // The application's own class of that name comes before Java's.
    const name = `${action.call.className}.${action.call.method}`;
    const isOptional = javaMethods.has(name);
    const call = link({ ...action.call, isOptional });
    if (call) return [{ ...rule, action: { ...action, call, results } }];
    const { origin } = action;
    return isOptional ? [{ ...rule, action: { kind: 'java', name, results, origin } }] : [];
  });
}

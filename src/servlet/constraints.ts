import { denyAll } from '../controls/denied.js';
import { demandHttps } from '../controls/https.js';
import { demandRoles } from '../controls/roles.js';
import type { Constraint } from '../model/constraints.js';
import { addTo, none } from '../model/groups.js';
import type { Control } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { describePattern, type UrlPattern } from '../model/patterns.js';
import type { Settings } from '../model/settings.js';
import type { ConstraintLookup } from '../routing/control-lookup.js';
import { PatternIndex } from '../routing/pattern-index.js';

/** Stands for every method that no constraint names. */
export const otherMethods = '';

/** All that the constraints on one pattern demand. */
export interface PatternRules {
  readonly pattern: UrlPattern;
  readonly constraints: readonly [Constraint, ...Constraint[]];
  /** By each method that a constraint names, and by `otherMethods`. Undefined where uncovered. */
  readonly controls: ReadonlyMap<string, readonly Control[] | undefined>;
}

/** Gives the guards of a client's request, by section 13.8 of the Servlet specification. */
export function compileConstraints(model: Model): ConstraintLookup {
  const indexes = rulesByFile(model).map(
    (ranked) => new PatternIndex(ranked, ({ pattern }) => pattern),
  );

  return (method, path) =>
    indexes.map((index) => {
      const [best] = index.matching([path]);
      return best ? guardsFor(best, method) : none;
    });
}

export function guardsFor({ controls }: PatternRules, method: string): readonly Control[] {
  return controls.get(controls.has(method) ? method : otherMethods) ?? none;
}

/** Within a file one constraint can loosen another, so each file's are met on their own. */
export function rulesByFile({ constraints, settings }: Model): PatternRules[][] {
  const byFile = new Map<string | undefined, Constraint[]>();
  for (const constraint of constraints) addTo(byFile, constraint.origin.file, constraint);
  return [...byFile.values()].map((ofFile) => rulesByPattern(ofFile, settings));
}

/** In order of precedence: of the patterns that match a path, the first alone applies. */
function rulesByPattern(constraints: readonly Constraint[], settings: Settings): PatternRules[] {
  const groups = new Map<string, [Constraint, ...Constraint[]]>();
  for (const constraint of constraints) {
    const key = describePattern(constraint.pattern);
    groups.set(key, [...(groups.get(key) ?? []), constraint]);
  }

  const deny = settings.denyUncoveredMethods;
  const uncovered = deny?.value ? [denyAll(deny.origin)] : undefined;
  const all = [...groups.values()].map((group): PatternRules => {
    const methods = [...group.flatMap(({ methods }) => methods.names), otherMethods];
    const controls = new Map(
      methods.map((method) => [method, combine(group, method) ?? uncovered]),
    );
    return { pattern: group[0].pattern, constraints: group, controls };
  });
  return all.sort((a, b) => rankOf(b.pattern) - rankOf(a.pattern));
}

function rankOf(pattern: UrlPattern): number {
  if (pattern.kind === 'prefix') return pattern.prefix.length;
  return { exact: Number.MAX_SAFE_INTEGER, extension: -1, default: -2 }[pattern.kind];
}

/** Constraints on one pattern and method add up to the most lenient, unless one admits nobody. */
function combine(constraints: readonly Constraint[], method: string): Control[] | undefined {
  const covering = constraints.filter(
    ({ methods }) => methods.names.includes(method) !== methods.except,
  );
  const [first] = covering;
  if (!first) return undefined;

  const { origin } = first;
  const controls: Control[] = covering.every(({ secure }) => secure) ? [demandHttps(origin)] : [];
  const closed = covering.find(({ access }) => access.length === 0);
  if (closed) return [...controls, denyAll(closed.origin)];
  if (covering.some(({ access }) => access === 'open')) return controls;

  const anyUser = covering.find(({ access }) => access === 'any-user');
  if (anyUser) return [...controls, demandRoles([], anyUser.origin)];
  const roles = [...new Set(covering.flatMap(({ access }) => access))];
  return [...controls, demandRoles(roles, origin)];
}

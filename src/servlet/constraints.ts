import { addTo } from '../model/groups.js';
import type { Constraint, Guard } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { describePattern, type UrlPattern } from '../model/patterns.js';
import type { Settings } from '../model/settings.js';
import { PatternIndex } from '../routing/pattern-index.js';

/** Stands for every method that no constraint names. */
export const otherMethods = '';

/** All that the constraints on one pattern demand. */
export interface PatternRules {
  readonly pattern: UrlPattern;
  readonly constraints: readonly [Constraint, ...Constraint[]];
  /** By each method that a constraint names, and by `otherMethods`. Undefined where uncovered. */
  readonly guards: ReadonlyMap<string, readonly Guard[] | undefined>;
}

const none: readonly Guard[] = [];

/** Gives the guards of a client's request, by section 13.8 of the Servlet specification. */
export function compileConstraints(
  model: Model,
): ((method: string, path: string) => readonly Guard[]) | undefined {
  if (model.constraints.length === 0) return undefined;
  const indexes = rulesByFile(model).map(
    (ranked) => new PatternIndex(ranked, ({ pattern }) => pattern),
  );

  return (method, path) =>
    indexes.flatMap((index) => {
      const [best] = index.matching([path]);
      return best ? guardsFor(best, method) : none;
    });
}

export function guardsFor({ guards }: PatternRules, method: string): readonly Guard[] {
  return guards.get(guards.has(method) ? method : otherMethods) ?? none;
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
  const uncovered = deny?.value ? [{ kind: 'denied', origin: deny.origin } as const] : undefined;
  const all = [...groups.values()].map((group): PatternRules => {
    const methods = [...group.flatMap(({ methods }) => methods.names), otherMethods];
    const guards = new Map(methods.map((method) => [method, combine(group, method) ?? uncovered]));
    return { pattern: group[0].pattern, constraints: group, guards };
  });
  return all.sort((a, b) => rankOf(b.pattern) - rankOf(a.pattern));
}

function rankOf(pattern: UrlPattern): number {
  if (pattern.kind === 'prefix') return pattern.prefix.length;
  return { exact: Number.MAX_SAFE_INTEGER, extension: -1, default: -2 }[pattern.kind];
}

/** Constraints on one pattern and method add up to the most lenient, unless one admits nobody. */
function combine(constraints: readonly Constraint[], method: string): Guard[] | undefined {
  const covering = constraints.filter(
    ({ methods }) => methods.names.includes(method) !== methods.except,
  );
  const [first] = covering;
  if (!first) return undefined;

  const { origin } = first;
  const guards: Guard[] = covering.every(({ secure }) => secure)
    ? [{ kind: 'secure', origin }]
    : [];
  const closed = covering.find(({ access }) => access.length === 0);
  if (closed) return [...guards, { kind: 'denied', origin: closed.origin }];
  if (covering.some(({ access }) => access === 'open')) return guards;

  const anyUser = covering.find(({ access }) => access === 'any-user');
  if (anyUser) return [...guards, { kind: 'roles', roles: [], origin: anyUser.origin }];
  const roles = [...new Set(covering.flatMap(({ access }) => access))];
  return [...guards, { kind: 'roles', roles, origin }];
}

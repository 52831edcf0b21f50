import { denied } from '../controls/denied.js';
import { https } from '../controls/https.js';
import { describeControl, type Control } from '../model/controls.js';
import type { Model } from '../model/model.js';
import { placeOf } from '../model/origin.js';
import { describePattern, matchesUrlPattern, type UrlPattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import { PatternIndex } from '../routing/pattern-index.js';
import { guardsFor, otherMethods, rulesByFile, type PatternRules } from './constraints.js';

const usualMethods = ['GET', 'HEAD', 'POST', 'PUT', 'PATCH', 'DELETE', 'OPTIONS'];

/** Warns of the places where constraints protect less than they seem to. */
export function warnOfConstraints(model: Model, problems: Problems): void {
  for (const ranked of rulesByFile(model)) warnOfFile(ranked, problems);
}

function warnOfFile(ranked: readonly PatternRules[], problems: Problems): void {
  const hasCatchAll = ranked.some(({ pattern }) => describePattern(pattern) === '/*');
  const index = new PatternIndex(ranked, ({ pattern }) => pattern);
  for (const rules of ranked) {
    const { kind } = rules.pattern;
    if (hasCatchAll && (kind === 'extension' || kind === 'default')) {
      const message =
        `The constraints on ${describePattern(rules.pattern)} never apply, because /* matches ` +
        'every path better. Constrain exact paths or prefixes instead, or use a <guard>.';
      problems.add('no-effect', rules.constraints[0].origin, message);
      continue;
    }
    warnOfUncoveredMethods(rules, problems);
    const wider = index
      .matching([samplePathOf(rules.pattern)])
      .find((other) => other !== rules && contains(other.pattern, rules.pattern));
    if (wider) warnOfDroppedGuards(rules, wider, problems);
  }
}

function warnOfUncoveredMethods(rules: PatternRules, problems: Problems): void {
  const { controls, pattern, constraints } = rules;
  const methods = new Set([...usualMethods, ...controls.keys()]);
  const open = [...methods].filter(
    (method) => controls.get(controls.has(method) ? method : otherMethods) === undefined,
  );
  if (open.length === 0) return;
  problems.add(
    'uncovered-methods',
    constraints[0].origin,
    `The constraints on ${describePattern(pattern)} leave ${listMethods(open)} open to anyone. ` +
      'Cover them with a constraint, or refuse them with <deny-uncovered-http-methods/>.',
  );
}

function warnOfDroppedGuards(narrow: PatternRules, wide: PatternRules, problems: Problems): void {
  const methods = new Set([...usualMethods, ...narrow.controls.keys(), ...wide.controls.keys()]);
  const dropped = new Map<Control['kind'], { guard: Control; methods: string[] }>();
  for (const method of methods) {
    const kept = guardsFor(narrow, method).map(({ kind }) => kind);
    if (kept.includes(denied)) continue;
    for (const guard of guardsFor(wide, method)) {
      if (guard.kind === denied || kept.includes(guard.kind)) continue;
      const loss = dropped.get(guard.kind) ?? { guard, methods: [] };
      dropped.set(guard.kind, { ...loss, methods: [...loss.methods, method] });
    }
  }

  for (const { guard, methods: affected } of dropped.values()) {
    const scope = affected.length === methods.size ? '' : ` for ${listMethods(affected)}`;
    const element = guard.kind === https ? '<user-data-constraint>' : '<auth-constraint>';
    problems.add(
      'weaker-constraint',
      narrow.constraints[0].origin,
      `${describePattern(narrow.pattern)} drops${scope} what ${describePattern(wide.pattern)} ` +
        `demands at ${placeOf(guard.origin)} (${describeControl(guard)}), because only the ` +
        `best-matching pattern's constraints apply. Unless that is meant, repeat its ${element}.`,
    );
  }
}

/** A path that every wider pattern matches too. */
function samplePathOf(pattern: UrlPattern): string {
  if (pattern.kind === 'exact') return pattern.path;
  return pattern.kind === 'prefix' ? `${pattern.prefix}/` : '/';
}

/** Whether `wide` matches every path that `narrow` does. */
function contains(wide: UrlPattern, narrow: UrlPattern): boolean {
  if (narrow.kind === 'exact') return matchesUrlPattern(wide, narrow.path);
  if (wide.kind === 'default') return true;
  return (
    narrow.kind === 'prefix' && wide.kind === 'prefix' && matchesUrlPattern(wide, narrow.prefix)
  );
}

function listMethods(methods: readonly string[]): string {
  const names = methods.filter((method) => method !== otherMethods);
  if (names.length < methods.length) names.push('unlisted methods');
  return names.join(', ').replace(/, (?=[^,]+$)/, ' and ');
}

import { describeControl } from '../../model/controls.js';
import type { Fact } from '../../model/model.js';
import type { Sourced } from '../../model/origin.js';
import type { Effect, Visit } from '../extension.js';
import { actionsBelow, callsOf, groupPlaceholder, matchRule } from './model.js';
import type { DispatchRule, Groups } from './model.js';
import { compileLoopCheck, compileTarget } from './target.js';

/** Rules are known by their place, since their order decides what runs. */
export function factsOf(rules: readonly DispatchRule[]): Fact[] {
  return rules.map((rule, index) => ({
    subject: `dispatch rule ${index + 1}`,
    summary: rule.pattern.source,
    data: rule,
  }));
}

export function effectOf(rules: readonly DispatchRule[], visit: Visit): Effect | undefined {
  const { found, path, contextPath, dispatcher, spent } = visit;
  if (dispatcher === 'ERROR') return undefined;
  for (const rule of rules.filter((one) => !spent.includes(one))) {
    const groups = matchRule(rule, found.spellings);
    if (!groups || compileLoopCheck(rule)(groups, contextPath, path)) continue;
    const common = { rows: rowsOf(rule), check: nameOf(rule), spends: rule };
    return { ...common, ...waysOn(rule, groups, contextPath) };
  }
  return undefined;
}

function waysOn(rule: DispatchRule, groups: Groups, contextPath: string): Partial<Effect> {
  const { action } = rule;
  if (action.kind === 'response') {
    const url = compileTarget(action.url)(groups, contextPath);
    return { diversion: { url, redirect: action.redirect, by: 'dispatch rule' } };
  }
  const forwards = actionsBelow(action)
    .flatMap((one) => (one.kind === 'response' && !one.redirect ? one.url : []))
    .map((url) => url.replace('#{contextPath}', '').replace(groupPlaceholder, '*'));
  return { calls: callsOf(rule), forwards };
}

function nameOf({ action, pattern }: DispatchRule): string {
  const calls = action.kind === 'call' || action.kind === 'java';
  return `the dispatch rule ${calls ? `that calls ${methodOf(action)}` : pattern.source}`;
}

function methodOf(action: Extract<DispatchRule['action'], { kind: 'call' | 'java' }>): string {
  return action.kind === 'call' ? action.call.handler.name : action.name;
}

function rowsOf({ pattern, action, origin }: DispatchRule, indent = ''): Sourced<string>[] {
  const when = `${indent}${indent === '' ? '' : 'result '}${pattern.source}:`;
  if (action.kind === 'response') {
    const value = `${when} ${action.redirect ? 'redirect' : 'forward'} to ${action.url}`;
    return [{ value, origin }];
  }
  const what = action.kind === 'script' ? `run as ${action.language}` : `call ${methodOf(action)}`;
  const controls = action.kind === 'call' ? action.call.controls : [];
  return [
    { value: `${when} ${what}`, origin },
    ...controls.map((control) => ({
      value: `${indent}  needs ${describeControl(control)}`,
      origin: control.origin,
    })),
    ...action.results.flatMap((result) => rowsOf(result, `${indent}  `)),
  ];
}

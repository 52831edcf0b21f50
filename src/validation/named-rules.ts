import { isTree, listOf, ownValue, stepsOf } from '../binding/nest.js';
import { nestedQueryOf, parameterValuesOf } from '../binding/query.js';
import { RefusedValues } from '../binding/refused-values.js';
import { isScalar } from '../binding/scalars.js';
import type { RequestContext } from '../http/exchange.js';
import type { ParameterRule } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import type { Findings } from './findings.js';
import { sourceOf } from './source.js';
import { withShortBreaks } from './text-rules.js';
import { compileRule } from './validators/index.js';

export type NamedRule = (ctx: RequestContext, findings: Findings) => void;

/** Follows a name through nested data. A step that is no index applies to each row of a list. */
function valuesAt(data: unknown, steps: readonly string[]): unknown[] {
  const [step, ...rest] = steps;
  if (step === undefined) return listOf(data);
  if (step === '') return listOf(data).flatMap((element) => valuesAt(element, rest));
  if (/^\d+$/.test(step)) {
    const keyed = isTree(data) ? valuesAt(ownValue(data, step), rest) : [];
    return [...keyed, ...valuesAt(listOf(data)[Number(step)], rest)];
  }
  return listOf(data).flatMap((row) => (isTree(row) ? valuesAt(ownValue(row, step), rest) : []));
}

/** Every value that a handler could take for the parameter, however its name was spelled. */
function valuesOf(ctx: RequestContext, name: string, steps: readonly string[]): unknown[] {
  const { body } = ctx.exchange;
  const values = [
    ownValue(ctx.params, name),
    parameterValuesOf(ctx, name),
    valuesAt(nestedQueryOf(ctx), steps),
    valuesAt(body?.value, steps),
    body?.uploads[name]?.map((upload) => upload.name),
  ];
  return [...new Set(values.flat())].filter((value) => value !== undefined && value !== null);
}

export function compileNamedRule(rule: ParameterRule, problems: Problems): NamedRule | undefined {
  const compiled = compileRule(rule, problems);
  if (!compiled) return undefined;
  const steps = stepsOf(rule.parameter);
  const passes = (value: unknown): boolean => isScalar(value) && compiled.test(String(value));
  const isAboutLength = rule.type.endsWith('Length');
  return (ctx, findings) => {
    const sent = valuesOf(ctx, rule.parameter, steps);
    const isShortened = isAboutLength && sourceOf(ctx).isText;
    const refused = sent.filter((value) => !passes(isShortened ? withShortBreaks(value) : value));
    if (sent.length === 0 ? compiled.test(undefined) : refused.length === 0) return;
    findings.add(rule.parameter, compiled.message);
    const known = ctx.exchange.keep(RefusedValues);
    known.set(rule.parameter, refused.concat(known.get(rule.parameter) ?? []));
  };
}

import { ValidationFailure, type FieldErrors, type InvalidForm } from '../http/errors.js';
import type { RequestContext } from '../http/exchange.js';
import type { Class } from '../model/classes.js';
import type { FormBinding, ParameterRule } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { Findings } from './findings.js';
import type { Form } from './form.js';
import type { ConstraintServices } from './injected-rules.js';
import type { Translate } from './messages.js';
import type { NamedRule } from './named-rules.js';
import type { FormPlan } from './plan.js';
import { typedValuesOf } from './typed-values.js';

/** Gives the form, or a promise of it, if the handler has one. Throws a `ValidationFailure`. */
export type Validate = (ctx: RequestContext) => unknown;

export interface Validation {
  readonly validate: Validate;
  readonly form: Form | undefined;
  /** The classes that the container has to build for it. */
  readonly needs: readonly Class[];
}

async function compileNamedRules(
  rules: readonly ParameterRule[],
  problems: Problems,
): Promise<NamedRule[]> {
  if (rules.length === 0) return [];
  const { compileNamedRule } = await import('./named-rules.js');
  return rules.flatMap((rule) => compileNamedRule(rule, problems) ?? []);
}

async function planForm(
  binding: FormBinding,
  services: ConstraintServices,
  problems: Problems,
): Promise<FormPlan> {
  const { schema, name } = binding;
  if (schema) return (await import('./schemas/plan.js')).planSchema(schema, name);
  return (await import('./class-form.js')).planClassForm(binding, services, problems);
}

export async function compileValidation(
  binding: FormBinding | undefined,
  rules: readonly ParameterRule[],
  services: ConstraintServices,
  problems: Problems,
  translatorFor?: (ctx: RequestContext) => Translate,
): Promise<Validation> {
  const plan = binding && (await planForm(binding, services, problems));
  const namedRules = await compileNamedRules(rules, problems);
  const form = plan?.form;
  const failureFor = (ctx: RequestContext, errors: FieldErrors): ValidationFailure =>
    new ValidationFailure(errors, typedValuesOf(ctx, form), binding?.view);

  function conclude(ctx: RequestContext, { errors }: Findings, value: unknown): unknown {
    if (errors) throw failureFor(ctx, errors);
    return value;
  }

  function finish(ctx: RequestContext, findings: Findings, value: unknown): unknown {
    for (const rule of namedRules) rule(ctx, findings);
    if (findings.pending.length === 0) return conclude(ctx, findings, value);
    return Promise.all(findings.pending).then(() => conclude(ctx, findings, value));
  }

  function validate(ctx: RequestContext): unknown {
    if (binding) ctx.exchange.failureFor = failureFor;
    const findings = new Findings(ctx.exchange.bodySettings.limits, translatorFor?.(ctx));
    const value = plan?.run(ctx, findings);
    if (!(value instanceof Promise)) return finish(ctx, findings, value);
    return value.then((settled) => finish(ctx, findings, settled));
  }

  return { validate, form, needs: plan?.needs ?? [] };
}

/** The failed validation that an `InvalidForm` stands for in this request. */
export function asFailedValidation(
  ctx: RequestContext,
  { errors }: InvalidForm,
): ValidationFailure {
  const { failureFor } = ctx.exchange;
  return (
    failureFor?.(ctx, errors) ??
    new ValidationFailure(errors, typedValuesOf(ctx, undefined), undefined)
  );
}

import { isTree, nest, type Tree } from '../binding/nest.js';
import { contentTypeOf, isJsonType } from '../binding/parse-body.js';
import { nestedQueryOf } from '../binding/query.js';
import { Refusal, ValidationFailure } from '../http/errors.js';
import type { Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import { isRead, methodOf } from '../http/reply.js';
import type { FormBinding, ParameterRule } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { Binder, typedValues } from './bind.js';
import { checkForm } from './check.js';
import { Findings } from './findings.js';
import type { Form } from './form.js';
import type { NamedRule } from './named-rules.js';

/** Gives the form, if there is a form class, or throws a `ValidationFailure`. */
export type Validate = (ctx: RequestContext) => Eventually<object | undefined>;

function usesQuery(ctx: RequestContext): boolean {
  return isRead(methodOf(ctx)) || ctx.exchange.isFoundAsGet;
}

function isText(ctx: RequestContext): boolean {
  if (usesQuery(ctx)) return true;
  const kind = ctx.exchange.body?.kind ?? 'none';
  if (kind !== 'none') return kind !== 'json';
  return !isJsonType(contentTypeOf(ctx.req.headers['content-type']));
}

function dataOf(ctx: RequestContext): unknown {
  if (usesQuery(ctx)) return nestedQueryOf(ctx);
  const { body, bodySettings } = ctx.exchange;
  if (!body || body.kind === 'none') return {};
  if (body.kind === 'json') return body.value;
  if (body.kind !== 'form') {
    throw new Refusal(
      415,
      'Send the form as application/json, application/x-www-form-urlencoded or multipart/form-data.',
    );
  }
  const hasUploads = Object.keys(body.uploads).length > 0;
  return hasUploads ? nest([body.fields, body.uploads], bodySettings.limits) : body.value;
}

function bindAndCheck(form: Form, ctx: RequestContext, findings: Findings): object | undefined {
  const data = dataOf(ctx);
  if (!isTree(data)) {
    findings.add('body', 'body must be an object');
    return undefined;
  }
  const instance = new Binder(findings, isText(ctx)).bind(form, data);
  checkForm(form, instance, findings);
  return instance;
}

function valuesOf(ctx: RequestContext, form: Form | undefined): unknown {
  const sent = ctx.exchange.body?.value;
  const typed: Tree[] = form && !usesQuery(ctx) ? [] : [nestedQueryOf(ctx)];
  if (isTree(sent)) typed.push(sent);
  return typedValues(Object.assign({}, ...typed), form && { kind: 'object', form }, isText(ctx));
}

async function compileNamedRules(
  rules: readonly ParameterRule[],
  problems: Problems,
): Promise<NamedRule[]> {
  if (rules.length === 0) return [];
  const { compileNamedRule } = await import('./named-rules.js');
  return rules.flatMap((rule) => compileNamedRule(rule, problems) ?? []);
}

export async function compileValidation(
  binding: FormBinding | undefined,
  rules: readonly ParameterRule[],
  problems: Problems,
): Promise<Validate | undefined> {
  if (!binding && rules.length === 0) return undefined;
  const form = binding && (await import('./describe.js')).describeForm(binding, problems);
  const namedRules = await compileNamedRules(rules, problems);

  function conclude(ctx: RequestContext, { errors }: Findings): void {
    if (errors) throw new ValidationFailure(errors, valuesOf(ctx, form), binding?.view);
  }

  return (ctx) => {
    const findings = new Findings(ctx.exchange.bodySettings.limits);
    const instance = form && bindAndCheck(form, ctx, findings);
    for (const rule of namedRules) rule(ctx, findings);
    if (findings.pending.length === 0) {
      conclude(ctx, findings);
      return instance;
    }
    return Promise.all(findings.pending).then(() => {
      conclude(ctx, findings);
      return instance;
    });
  };
}

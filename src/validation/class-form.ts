import { isTree } from '../binding/nest.js';
import type { RequestContext } from '../http/exchange.js';
import type { FormBinding } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { Binder } from './bind.js';
import { Checker, type InjectedRules } from './check.js';
import { describeClass } from './describe-class.js';
import type { Findings } from './findings.js';
import type { Form } from './form.js';
import { injectionFor, type ConstraintServices } from './injected-rules.js';
import { Path } from './path.js';
import type { FormPlan } from './plan.js';
import { dataOf, sourceOf } from './source.js';

function bindAndCheck(
  form: Form,
  ctx: RequestContext,
  findings: Findings,
  injected?: InjectedRules,
): object | undefined {
  const data = dataOf(ctx, form, true);
  const source = sourceOf(ctx);
  const binder = new Binder(findings, source);
  let bound: object;
  if (form.isList) {
    if (!Array.isArray(data)) return void findings.add('body', 'body must be a JSON array');
    bound = binder.bindList(form, data);
  } else {
    if (!isTree(data)) return void findings.add('body', 'body must be an object');
    bound = binder.bind(form, data);
  }
  new Checker(findings, source, binder.texts, injected).checkNested(form, bound, Path.root);
  return bound;
}

export function planClassForm(
  binding: FormBinding,
  services: ConstraintServices,
  problems: Problems,
): FormPlan {
  const form = describeClass(binding, problems);
  const injection = injectionFor(form, services, problems);
  if (!injection) return { form, run: (ctx, findings) => bindAndCheck(form, ctx, findings) };
  return {
    form,
    needs: injection.classes,
    run: async (ctx, findings) => bindAndCheck(form, ctx, findings, await injection.rulesFor(ctx)),
  };
}

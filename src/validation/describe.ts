import type { FormBinding } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { describeClass } from './describe-class.js';
import type { Form } from './form.js';
import { describeSchema } from './schemas/describe.js';

/** The fields and rules of a form: the plan that requests run, and what reports and views read. */
export function describeForm(binding: FormBinding, problems: Problems): Form {
  const { schema, name } = binding;
  return schema ? describeSchema(schema, name) : describeClass(binding, problems);
}

/** A form in one line, for reports. */
export function summaryOf({ name, schema, isList, partial, view, show }: FormBinding): string {
  const parts = [schema ? `a ${schema['~standard'].vendor} schema` : name + (isList ? '[]' : '')];
  if (partial) parts.push('partial');
  if (view !== undefined) parts.push(`else the view ${view}`);
  if (show !== undefined) parts.push(`else the method ${show}`);
  return parts.join(', ');
}

import type { Class } from '../model/classes.js';
import type { FormBinding } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { ClassReader } from './class-reader.js';
import type { Form } from './form.js';
import { describeSchema } from './schemas/describe.js';

/** By class and groups. A class's decorators never change, so applications can share these. */
const readings = new WeakMap<Class, Map<string, ClassReader>>();

/** The fields and rules of a form: the plan that requests run, and what reports and views read. */
export function describeForm(binding: FormBinding, problems: Problems): Form {
  const { type, schema, groups = [], partial = false, isList, origin } = binding;
  if (schema) return describeSchema(schema, binding.name);

  const readers = readings.get(type) ?? new Map<string, ClassReader>();
  const key = JSON.stringify(groups);
  const reader = readers.get(key) ?? new ClassReader(groups);
  readings.set(type, readers.set(key, reader));
  const form = reader.read(type, partial);

  for (const { code, member, message } of reader.mistakes) problems.add(code, { member }, message);
  if (!reader.hasFields(type)) {
    const cure = 'Give each field a class-validator rule, or @Allow().';
    problems.add('bad-form', origin, `${type.name} declares no field to bind. ${cure}`);
  }
  for (const group of groups.filter((name) => !reader.knownGroups.has(name))) {
    const hint = didYouMean(group, reader.knownGroups);
    problems.add('bad-form', origin, `No rule of ${type.name} is in the group "${group}".${hint}`);
  }
  return isList ? { ...form, isList } : form;
}

/** A form in one line, for reports. */
export function summaryOf({ name, schema, isList, partial, view, show }: FormBinding): string {
  const parts = [schema ? `a ${schema['~standard'].vendor} schema` : name + (isList ? '[]' : '')];
  if (partial) parts.push('partial');
  if (view !== undefined) parts.push(`else the view ${view}`);
  if (show !== undefined) parts.push(`else the method ${show}`);
  return parts.join(', ');
}

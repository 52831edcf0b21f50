import type { Class } from '../model/classes.js';
import type { FormBinding } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';
import { ClassReader } from './class-reader.js';
import type { Form } from './form.js';

/** By class and groups. A class's decorators never change, so applications can share these. */
const readings = new WeakMap<Class, Map<string, ClassReader>>();

export function describeClass(binding: FormBinding, problems: Problems): Form {
  const { type, groups = [], partial = false, isList, origin } = binding;
  const readers = readings.get(type) ?? new Map<string, ClassReader>();
  const key = JSON.stringify(groups);
  const reader = readers.get(key) ?? new ClassReader(groups);
  readings.set(type, readers.set(key, reader));
  const form = reader.read(type, partial);

  for (const { code, member, message } of reader.mistakes) problems.add(code, { member }, message);
  if (!reader.hasFields(type)) {
    const cure = 'Give each field a class-validator rule, or @Allow().';
    problems.add('bad-form', origin, `${type.name} has no field that a request can fill. ${cure}`);
  }
  for (const group of groups.filter((name) => !reader.knownGroups.has(name))) {
    const hint = didYouMean(group, reader.knownGroups);
    problems.add('bad-form', origin, `No rule of ${type.name} is in the group "${group}".${hint}`);
  }
  return isList ? { ...form, isList } : form;
}

import type { FormBinding } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import type { Form } from './form.js';

/** Warns where a route's methods make a field's default do what its author hardly meant. */
export function warnOfDefaults(
  { fields }: Form,
  { schema, origin }: FormBinding,
  methods: readonly string[],
  problems: Problems,
): void {
  const partial = schema ? 'a schema without defaults' : '{ partial: true } in @Validate';
  for (const { name, shape, defaultValue, conditions } of fields) {
    if (defaultValue === undefined) continue;
    const isTicked = shape.kind === 'boolean' && defaultValue === true && conditions.length === 0;
    if (isTicked && methods.includes('GET')) {
      const keep = schema ? 'make the field optional' : 'add @IsOptional() to keep the default';
      const message = `A query without "${name}" gives false, as for a checkbox that is not ticked, so its default is never used. Use ${partial} to leave it out, or ${keep}.`;
      problems.add('doubtful-form', origin, message);
    }
    if (methods.length === 1 && methods[0] === 'PATCH') {
      const message = `A PATCH without "${name}" still sets that field, because it has a default. Use ${partial}.`;
      problems.add('doubtful-form', origin, message);
    }
  }
}

import type { FormBinding } from '../../model/handlers.js';
import type { Field, Rule } from '../form.js';
import { argumentsFor } from '../messages.js';

/** Whether a field's rules are sure to refuse nothing, `false` or an empty list. */
export type RefusesEmpty = (field: Field, empty: unknown) => boolean;

export async function emptyTestFor({ schema }: FormBinding): Promise<RefusesEmpty> {
  const refuses = schema ? keywordRefuses : await builtInRefuses();
  return ({ name, rules }, empty) =>
    rules.some(
      (rule) =>
        !rule.condition && !(rule.each && Array.isArray(empty)) && refuses(rule, empty, name),
    );
}

/** A user's own rule is never run for a form that is only shown, since it may do anything. */
async function builtInRefuses(): Promise<(rule: Rule, value: unknown, name: string) => boolean> {
  const names = [...Object.keys(await import('class-validator')), 'isLength'];
  const builtIn = new Set(names.map((name) => name.toLowerCase()));
  return (rule, value, name) =>
    builtIn.has(rule.name?.toLowerCase()) &&
    rule.validator.validate(value, argumentsFor(rule, {}, name, value)) === false;
}

/** The rules of a schema only describe it, and cannot be run. It gets a blank field as `''`. */
function keywordRefuses({ name, constraints: [first] }: Rule, empty: unknown): boolean {
  const isBlank = empty === undefined;
  switch (name) {
    case 'isDefined':
    case 'isEmail':
    case 'isUrl':
    case 'isUuid':
    case 'isDateString':
      return isBlank;
    case 'minLength':
      return isBlank && Number(first) > 0;
    case 'arrayMinSize':
      return Array.isArray(empty) && empty.length < Number(first);
    case 'equals':
    case 'isIn':
      return ![first].flat().includes(empty ?? '');
    default:
      return false;
  }
}

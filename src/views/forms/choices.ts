import type { FieldOptions } from '../scope.js';

export interface Option {
  readonly value: string;
  readonly label: string;
  readonly disabled?: boolean;
}

/** The choices of the field `name`, from any of the ways to write them. */
export function optionsOf(given: NonNullable<FieldOptions['options']>, name: string): Option[] {
  if (typeof given !== 'object') {
    throw new Error(`The options of "${name}" must be a list, or an object of labels by value.`);
  }
  const choices: unknown[] = Symbol.iterator in given ? [...given] : Object.entries(given);
  return choices.map((choice) => optionOf(choice, name));
}

function optionOf(choice: unknown, fieldName: string): Option {
  if (Array.isArray(choice)) return optionOf({ value: choice[0], label: choice[1] }, fieldName);
  const parts: Record<string, unknown> = isObject(choice) ? choice : { value: choice };
  const value = 'value' in parts ? (parts.value ?? '') : parts.id;
  const label = parts.label ?? parts.name ?? value;
  if (value === undefined || isObject(value) || isObject(label)) {
    throw new Error(
      `An option of "${fieldName}" has no value or no label. Write it as { value, label }.`,
    );
  }
  return { value: String(value), label: String(label), disabled: parts.disabled === true };
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}

import { scalarKindOf, type ScalarKind } from '../binding/scalars.js';
import type { Rule } from './form.js';

const rulesByKind: readonly (readonly [ScalarKind, RegExp])[] = [
  ['number', /^(isNumber|isInt|min|max|isPositive|isNegative|isDivisibleBy)$/],
  ['boolean', /^isBoolean$/],
  ['date', /^(isDate|minDate|maxDate)$/],
  ['string', /^(isString|isLength|minLength|maxLength|matches|isEmail|isUrl|isUuid)$/],
];

/** The kind that all of these values have, if they have one. */
export function kindOfValues(values: readonly unknown[]): ScalarKind | undefined {
  const present = values.filter((value) => value !== undefined && value !== null);
  const [kind, ...others] = new Set(present.map((value) => scalarKindOf(value.constructor)));
  return others.length === 0 ? kind : undefined;
}

/** Of `@IsIn(list)`, `@IsEnum(Enum)` and `@IsEnum(list)`. */
export function allowedBy([first, second]: readonly unknown[]): unknown[] {
  return Array.isArray(first) ? first : [second].flat();
}

function kindOfRule({ name, constraints }: Rule): ScalarKind | undefined {
  if (name === 'equals') return kindOfValues(constraints);
  if (name === 'isIn' || name === 'isEnum') return kindOfValues(allowedBy(constraints));
  return rulesByKind.find(([, names]) => names.test(name))?.[0];
}

/** The kind of value that alone can pass these rules. */
export function kindOfRules(rules: readonly Rule[]): ScalarKind | undefined {
  return rules.map(kindOfRule).find((kind) => kind !== undefined);
}

export function demandsArray({ name }: Rule): boolean {
  return /^(isArray$|array[A-Z])/.test(name);
}

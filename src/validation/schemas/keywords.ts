import type { ScalarKind } from '../../binding/scalars.js';
import type { Rule } from '../form.js';

/** Foyer's own keyword: what the input is converted to, where JSON has no such type. */
export const conversion = 'x-foyer-conversion';

/** The keywords that Foyer reads. Others are only passed on. */
export interface JsonSchema {
  [keyword: string]: unknown;
  [conversion]?: ScalarKind | 'unknown';
  $ref?: string;
  type?: string | string[];
  format?: string;
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  enum?: unknown[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
  allOf?: JsonSchema[];
}

export const dateSchema: JsonSchema = { type: 'string', format: 'date-time', [conversion]: 'date' };
export const bigintSchema: JsonSchema = { type: ['integer', 'string'], [conversion]: 'bigint' };

const rulesByKeyword = Object.entries({
  minLength: 'minLength',
  maxLength: 'maxLength',
  minimum: 'min',
  maximum: 'max',
  multipleOf: 'isDivisibleBy',
  minItems: 'arrayMinSize',
  maxItems: 'arrayMaxSize',
  const: 'equals',
  enum: 'isIn',
});

const rulesByFormat = new Map([
  ['email', 'isEmail'],
  ['uri', 'isUrl'],
  ['uuid', 'isUuid'],
  ['date', 'isDateString'],
]);

/** A description only: the schema itself does the checking. */
export function describedRule(name: string, constraints: unknown[], each: boolean): Rule {
  return {
    name,
    formName: '',
    constraints,
    each,
    isAboutText: false,
    isAboutLength: name.endsWith('Length'),
    message: undefined,
    condition: undefined,
    constraintClass: undefined,
    validator: { validate: () => true },
  };
}

/** The keywords of one value, as the class-validator rules that say the same. */
export function rulesOf(schema: JsonSchema, each: boolean): Rule[] {
  if (schema.format === 'binary') return [];
  const rules: Rule[] = [];
  const add = (name: string, ...constraints: unknown[]): void => {
    rules.push(describedRule(name, constraints, each));
  };
  if (schema.type === 'integer') add('isInt');
  for (const [keyword, name] of rulesByKeyword) {
    const value = schema[keyword];
    // zod states the range of a safe integer for every integer.
    const isNoLimit = typeof value === 'number' && Math.abs(value) === Number.MAX_SAFE_INTEGER;
    if (value !== undefined && !isNoLimit) add(name, value);
  }
  if (schema.exclusiveMinimum === 0) add('isPositive');
  if (schema.exclusiveMaximum === 0) add('isNegative');
  const format = rulesByFormat.get(schema.format ?? '');
  if (format) add(format);
  else if (typeof schema.pattern === 'string') add('matches', schema.pattern);
  return rules;
}

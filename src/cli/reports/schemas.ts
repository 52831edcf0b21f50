import type { Field, Form, Rule, Shape, Variants } from '../../validation/form.js';
import { conversion } from '../../validation/schemas/keywords.js';

export type Schema = Record<string, unknown>;

export const plainSchemas = {
  string: { type: 'string' },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  date: { type: 'string', format: 'date-time' },
  bigint: { type: ['integer', 'string'], pattern: '^[+-]?\\d+$' },
  upload: { type: 'string', contentMediaType: 'application/octet-stream' },
  unknown: {},
} satisfies Record<string, Schema>;

/** By class-validator's name for a rule. What JSON Schema cannot say is left out. */
const keywords = new Map<string, (...constraints: never[]) => Schema>([
  ['isInt', () => ({ type: 'integer' })],
  ['min', (minimum) => ({ minimum })],
  ['max', (maximum) => ({ maximum })],
  ['isPositive', () => ({ exclusiveMinimum: 0 })],
  ['isNegative', () => ({ exclusiveMaximum: 0 })],
  ['isDivisibleBy', (multipleOf) => ({ multipleOf })],
  ['isLength', (minLength, maxLength) => ({ minLength, maxLength })],
  ['minLength', (minLength) => ({ minLength })],
  ['maxLength', (maxLength) => ({ maxLength })],
  ['isEmail', () => ({ format: 'email' })],
  ['isUrl', () => ({ format: 'uri' })],
  ['isUuid', () => ({ format: 'uuid' })],
  ['matches', patternOf],
  ['equals', (value) => ({ const: value })],
  ['isIn', (values) => ({ enum: values })],
  ['isEnum', (_entity, values) => ({ enum: values })],
  ['arrayNotEmpty', () => ({ minItems: 1 })],
  ['arrayMinSize', (minItems) => ({ minItems })],
  ['arrayMaxSize', (maxItems) => ({ maxItems })],
  ['arrayUnique', () => ({ uniqueItems: true })],
]);

function patternOf(pattern: RegExp | string, modifiers?: string): Schema {
  const { source, flags } = new RegExp(pattern, modifiers);
  return /[ims]/.test(flags) ? {} : { pattern: source };
}

const components = '#/components/schemas/';

/** A schema's own description, with its references led to where the document keeps it. */
function placed(jsonSchema: Schema, name: string): Schema {
  return JSON.parse(JSON.stringify(jsonSchema), (key, value: unknown) => {
    if (typeof value !== 'string') return value;
    if (key === '$schema' || key === conversion) return undefined;
    return key === '$ref' ? value.replace(/^#/, () => `${components}${name}`) : value;
  }) as Schema;
}

/** JSON Schemas for forms, each named once however often it is used. */
export class FormSchemas {
  readonly named: Record<string, Schema> = {};
  readonly #names = new Map<Form['fields'], string>();

  referenceTo(form: Form): Schema {
    if (form.variants && !form.jsonSchema) return this.#ofVariants(form.variants);
    const name = this.#names.get(form.fields) ?? this.#add(form);
    const reference = { $ref: `${components}${name}` };
    return form.isList && !form.jsonSchema ? { type: 'array', items: reference } : reference;
  }

  ofField({ shape, rules, defaultValue }: Field): Schema {
    const always = rules.filter(({ condition }) => condition === undefined);
    const schema = this.#ofShape(shape, always);
    const hasPlainDefault = ['string', 'number', 'boolean'].includes(typeof defaultValue);
    return hasPlainDefault ? { ...schema, default: defaultValue } : schema;
  }

  #ofVariants({ property, forms }: Variants): Schema {
    const oneOf = [...forms].map(([tag, form]) => ({
      allOf: [this.referenceTo(form), { properties: { [property]: { const: tag } } }],
      required: [property],
    }));
    return { oneOf };
  }

  #add(form: Form): string {
    const wanted = `${form.isPartial ? 'Partial' : ''}${form.name.replace(/[^\w.-]/g, '_')}`;
    const name = unusedName(wanted, Object.keys(this.named));
    const schema: Schema = form.jsonSchema ? placed(form.jsonSchema, name) : { type: 'object' };
    this.#names.set(form.fields, name);
    this.named[name] = schema;
    if (form.jsonSchema) return name;
    const fields = boundFields(form);
    schema.properties = Object.fromEntries(fields.map((one) => [one.name, this.ofField(one)]));
    schema.required = form.isPartial ? [] : fields.filter(isRequired).map((field) => field.name);
    return name;
  }

  #ofShape(shape: Shape, rules: readonly Rule[]): Schema {
    if (shape.kind === 'object') return this.referenceTo(shape.form);
    if (shape.kind !== 'array') return withRules(plainSchemas[shape.kind], rules);
    const items = this.#ofShape(
      shape.element,
      rules.filter(({ each }) => each),
    );
    return withRules(
      { type: 'array', items },
      rules.filter(({ each }) => !each),
    );
  }
}

function withRules(base: Schema, rules: readonly Rule[]): Schema {
  const isFilledText = base.type === 'string' && rules.some(({ name }) => name === 'isNotEmpty');
  const added = rules.map(({ name, constraints = [] }) =>
    keywords.get(name)?.(...(constraints as never[])),
  );
  return Object.assign({ ...base }, isFilledText ? { minLength: 1 } : {}, ...added) as Schema;
}

export function boundFields({ fields }: Form): Field[] {
  return fields.filter(({ isComputed }) => !isComputed);
}

export function isRequired({ conditions, defaultValue, rules, shape }: Field): boolean {
  if (conditions.length > 0 || defaultValue !== undefined) return false;
  return shape.kind === 'object' || rules.some(({ condition }) => condition === undefined);
}

export function unusedName(wanted: string, taken: readonly string[]): string {
  let name = wanted;
  for (let number = 2; taken.includes(name); number++) name = `${wanted}_${number}`;
  return name;
}

import { isTree, ownValue } from '../../binding/nest.js';
import type { StandardSchema } from '../../model/handlers.js';
import type { Condition, Field, Form, Rule, Shape, Variants } from '../form.js';
import { kindOfValues } from '../infer.js';
import { jsonSchemaOf } from './json-schema.js';
import { conversion, describedRule, rulesOf, type JsonSchema } from './keywords.js';

const isPresent: Condition = (_form, value) => value !== undefined && value !== null;

const kindsByType = new Map<unknown, 'string' | 'number' | 'boolean'>([
  ['string', 'string'],
  ['number', 'number'],
  ['integer', 'number'],
  ['boolean', 'boolean'],
]);

function choicesOf(schema: JsonSchema): JsonSchema[] | undefined {
  return schema.anyOf ?? schema.oneOf;
}

function valuesOf(schema: JsonSchema | undefined): unknown[] | undefined {
  return schema?.const === undefined ? schema?.enum : [schema.const];
}

/** Reads a JSON Schema into the description that a form class gives too. */
class SchemaReader {
  readonly #simplified = new Map<JsonSchema, JsonSchema>();
  readonly #shapes = new Map<object, Shape>();

  constructor(
    private readonly root: JsonSchema,
    private readonly name: string,
  ) {}

  shapeOf(given: JsonSchema, lists: readonly JsonSchema[] = []): Shape {
    const schema = this.#simplify(given);
    const converted = schema[conversion];
    if (converted) return { kind: converted };
    if (schema.format === 'binary') return { kind: 'upload' };
    const choices = choicesOf(schema);
    const parts = schema.properties ?? choices;
    const known = parts && this.#shapes.get(parts);
    if (known) return known;
    if (schema.properties) return this.#objectShape(schema.properties, schema.required);
    if (choices) return this.#unionShape(choices);
    if (schema.type !== 'array') {
      const kind = kindsByType.get(schema.type) ?? kindOfValues(valuesOf(schema) ?? []);
      return { kind: kind ?? 'unknown' };
    }
    // A list that holds only itself would have no innermost shape.
    const { items } = schema;
    const element = items && !lists.includes(items) && this.shapeOf(items, [...lists, items]);
    return { kind: 'array', element: element || { kind: 'unknown' } };
  }

  formWith(fields: readonly Field[], variants?: Variants): Form {
    return { name: this.name, type: Object, fields, isPartial: false, presetKeys: [], variants };
  }

  /** Without references, intersections and the choice of `null`, which `nullable` then notes. */
  #simplify(schema: JsonSchema): JsonSchema {
    const known = this.#simplified.get(schema);
    if (known) return known;
    this.#simplified.set(schema, {});
    const { $ref, allOf = [], anyOf, oneOf, ...own } = schema;
    const choices = (anyOf ?? oneOf ?? []).filter(({ type }) => type !== 'null');
    if (choices.length < (anyOf ?? oneOf ?? []).length) own.nullable = true;
    if (Array.isArray(own.type) && own.type.length === 2 && own.type.includes('null')) {
      Object.assign(own, { type: own.type.find((type) => type !== 'null'), nullable: true });
    }
    const parts = [...allOf, ...($ref ? [this.#follow($ref)] : [])];
    if (choices.length === 1) parts.push(...choices);
    else if (choices.length > 1) Object.assign(own, this.#union(choices));

    const simple = [...parts.map((part) => this.#simplify(part)), own].reduce(merge);
    this.#simplified.set(schema, simple);
    return simple;
  }

  /** A union of literals is a list of values. */
  #union(choices: JsonSchema[]): JsonSchema {
    const values = choices.map(valuesOf);
    return values.includes(undefined) ? { anyOf: choices } : { enum: values.flat() };
  }

  #follow(reference: string): JsonSchema {
    let target: unknown = this.root;
    for (const step of reference.split('/').slice(1)) {
      const key = step.replaceAll('~1', '/').replaceAll('~0', '~');
      target = isTree(target) ? ownValue(target, key) : undefined;
    }
    return reference.startsWith('#') && isTree(target) ? target : {};
  }

  #objectShape(properties: Record<string, JsonSchema>, required: string[] = []): Shape {
    const fields: Field[] = [];
    const shape = { kind: 'object', form: this.formWith(fields) } as const;
    this.#shapes.set(properties, shape);
    for (const [name, schema] of Object.entries(properties)) {
      fields.push(this.#fieldOf(name, schema, required.includes(name)));
    }
    return shape;
  }

  /** Objects that one property tells apart, or choices of one kind. Other unions are unknown. */
  #unionShape(choices: JsonSchema[]): Shape {
    const simple = choices.map((choice) => this.#simplify(choice));
    const tagsOf = (choice: JsonSchema, name: string): unknown[] | undefined =>
      valuesOf(this.#simplify(choice.properties?.[name] ?? {}));
    const property = Object.keys(simple[0]?.properties ?? {}).find((name) =>
      simple.every((choice) => tagsOf(choice, name)),
    );
    if (property === undefined) {
      const [kind, ...others] = new Set(simple.map(({ type }) => kindsByType.get(type)));
      return { kind: (others.length === 0 ? kind : undefined) ?? 'unknown' };
    }

    const forms = new Map<unknown, Form>();
    const form = this.formWith([], { property, forms, keepsProperty: true });
    this.#shapes.set(choices, { kind: 'object', form });
    for (const choice of simple) {
      const shape = this.shapeOf(choice);
      if (shape.kind !== 'object') continue;
      for (const tag of tagsOf(choice, property) ?? []) {
        forms.set(tag, shape.form).set(String(tag), shape.form);
      }
    }
    return { kind: 'object', form };
  }

  #fieldOf(name: string, given: JsonSchema, isRequired: boolean): Field {
    const schema = this.#simplify(given);
    const shape = this.shapeOf(given);
    const isOptional = schema.nullable === true || (!isRequired && schema.default === undefined);
    const rules: Rule[] = rulesOf(schema, false);
    if (schema.items) rules.push(...rulesOf(this.#simplify(schema.items), true));
    // Blank text reaches the schema as it is, so only its own rules can refuse that.
    const needsValue = isRequired && !isOptional && !['string', 'unknown'].includes(shape.kind);
    if (needsValue) rules.push(describedRule('isDefined', [], false));
    return {
      name,
      shape,
      isOptional,
      isComputed: false,
      isLoose: false,
      keepsText: false,
      defaultValue: schema.default,
      transform: undefined,
      conditions: isOptional ? [isPresent] : [],
      needsNull: isRequired && isOptional,
      rules,
    };
  }
}

function merge(base: JsonSchema, added: JsonSchema): JsonSchema {
  if (!base.properties || !added.properties) return { ...base, ...added };
  return {
    ...base,
    ...added,
    properties: { ...base.properties, ...added.properties },
    required: [...(base.required ?? []), ...(added.required ?? [])],
  };
}

/** The fields and rules of a schema, as far as it tells. One that tells nothing has no fields. */
export function describeSchema(schema: StandardSchema, name: string): Form {
  const jsonSchema = jsonSchemaOf(schema);
  const reader = new SchemaReader(jsonSchema, name);
  const shape = reader.shapeOf(jsonSchema);
  const isList = shape.kind === 'array';
  const inner = isList ? shape.element : shape;
  return { ...(inner.kind === 'object' ? inner.form : reader.formWith([])), isList, jsonSchema };
}

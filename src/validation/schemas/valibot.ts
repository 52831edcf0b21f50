import { bigintSchema, dateSchema, type JsonSchema } from './keywords.js';

/** A valibot schema or action: plain data, with the members that its `type` has. */
export interface ValibotItem {
  readonly kind: string;
  readonly type: string;
  readonly pipe?: readonly ValibotItem[];
  readonly entries?: Readonly<Record<string, ValibotItem>>;
  readonly item?: ValibotItem;
  readonly wrapped?: ValibotItem;
  readonly options?: readonly unknown[];
  readonly literal?: unknown;
  readonly default?: unknown;
  readonly requirement?: unknown;
  readonly getter?: (input: unknown) => ValibotItem;
}

const plainTypes: Readonly<Record<string, JsonSchema>> = {
  string: { type: 'string' },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
  null: { type: 'null' },
  record: { type: 'object' },
  date: dateSchema,
  bigint: bigintSchema,
  file: { type: 'string', format: 'binary' },
};

/** A function that builds a schema may make a new getter at every level, without end. */
const mostLazySchemas = 32;
const optionalTypes = /^(optional|exact_optional|nullish)$/;
/** Actions after which the rules still say something true of ordinary input. */
const gentleActions = /^(trim.*|to_(lower|upper)_case|normalize|brand|flavor|readonly)$/;

function keywordsOf({ type, requirement }: ValibotItem, isArray: boolean): JsonSchema {
  const [least, most] = isArray ? ['minItems', 'maxItems'] : ['minLength', 'maxLength'];
  const number = typeof requirement === 'number' ? requirement : undefined;
  const isPattern = requirement instanceof RegExp && !/[ims]/.test(requirement.flags);
  const keywords: Record<string, JsonSchema> = {
    min_length: { [least]: number },
    max_length: { [most]: number },
    length: { [least]: number, [most]: number },
    non_empty: { [least]: 1 },
    min_value: { minimum: number },
    max_value: { maximum: number },
    gt_value: { exclusiveMinimum: number },
    lt_value: { exclusiveMaximum: number },
    multiple_of: { multipleOf: number },
    integer: { type: 'integer' },
    safe_integer: { type: 'integer' },
    regex: isPattern ? { pattern: requirement.source } : {},
    email: { format: 'email' },
    url: { format: 'uri' },
    uuid: { format: 'uuid' },
    iso_date: { format: 'date' },
    iso_timestamp: { format: 'date-time' },
  };
  return keywords[type] ?? {};
}

function stepsOf(schema: ValibotItem): ValibotItem[] {
  return schema.pipe ? schema.pipe.flatMap(stepsOf) : [schema];
}

/** Valibot's schemas do not describe themselves in the standard way, but they are open to read. */
export function jsonSchemaOfValibot(root: ValibotItem): JsonSchema {
  const definitions: Record<string, JsonSchema> = {};
  const lazyNames = new Map<unknown, string>();

  function read(schema: ValibotItem): JsonSchema {
    const [base = schema, ...actions] = stepsOf(schema);
    const described = { ...readBase(base) };
    for (const action of actions) {
      if (action.kind === 'transformation' && !gentleActions.test(action.type)) break;
      Object.assign(described, keywordsOf(action, base.type === 'array'));
    }
    return described;
  }

  function readBase(schema: ValibotItem): JsonSchema {
    const { type, entries, item, wrapped, options = [], getter } = schema;
    if (entries) return readObject(entries);
    if (type === 'array' && item) return { type, items: read(item) };
    if (wrapped) {
      const inner = type.startsWith('null')
        ? { anyOf: [read(wrapped), { type: 'null' }] }
        : read(wrapped);
      const isPlain = ['string', 'number', 'boolean'].includes(typeof schema.default);
      return isPlain ? { ...inner, default: schema.default } : inner;
    }
    if (type === 'literal') return { const: schema.literal };
    if (type === 'picklist' || type === 'enum') return { enum: [...options] };
    if (type === 'union' || type === 'variant') return { anyOf: readAll(options) };
    if (type === 'intersect') return { allOf: readAll(options) };
    return getter ? readLazy(getter) : (plainTypes[type] ?? {});
  }

  function readAll(options: readonly unknown[]): JsonSchema[] {
    return (options as ValibotItem[]).map(read);
  }

  function readObject(entries: Readonly<Record<string, ValibotItem>>): JsonSchema {
    const all = Object.entries(entries);
    return {
      type: 'object',
      properties: Object.fromEntries(all.map(([name, entry]) => [name, read(entry)])),
      required: all.filter(([, { type }]) => !optionalTypes.test(type)).map(([name]) => name),
    };
  }

  /** A getter that looks at its input may lead to another schema for each request. */
  function readLazy(getter: (input: unknown) => ValibotItem): JsonSchema {
    const known = lazyNames.get(getter);
    if (getter.length > 0 || (!known && lazyNames.size >= mostLazySchemas)) return {};
    const name = known ?? `lazy${lazyNames.size + 1}`;
    lazyNames.set(getter, name);
    if (!known) definitions[name] = read(getter(undefined));
    return { $ref: `#/$defs/${name}` };
  }

  const described = read(root);
  return lazyNames.size > 0 ? { ...described, $defs: definitions } : described;
}

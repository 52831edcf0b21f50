import type { StandardSchema } from '../../model/handlers.js';
import { jsonSchemaOfValibot, type ValibotItem } from './valibot.js';
import { bigintSchema, conversion, dateSchema, type JsonSchema } from './keywords.js';

interface ZodNode {
  readonly _zod: { readonly def: { readonly type: string; readonly in?: ZodNode } };
}

function amendForZod(call: { zodSchema: ZodNode; jsonSchema: JsonSchema }): void {
  const { type, in: first } = call.zodSchema._zod.def;
  if (type === 'date') Object.assign(call.jsonSchema, dateSchema);
  if (type === 'bigint') Object.assign(call.jsonSchema, bigintSchema);
  // `z.preprocess` is described by its result, but its function expects what was sent.
  if (first?._zod.def.type === 'transform') call.jsonSchema[conversion] = 'unknown';
}

/** Without these, one `Date` in a schema makes its library refuse to describe any of it. */
const libraryOptions: Readonly<Record<string, Record<string, unknown>>> = {
  zod: { unrepresentable: 'any', override: amendForZod },
  arktype: { fallback: { date: () => dateSchema, default: ({ base }: { base: object }) => base } },
};

/** What a schema tells of its input. An empty object says nothing. */
export function jsonSchemaOf(schema: StandardSchema): JsonSchema {
  const { vendor, jsonSchema } = schema['~standard'];
  if (vendor === 'valibot' && 'kind' in schema) {
    return jsonSchemaOfValibot(schema as unknown as ValibotItem);
  }
  try {
    const options = { target: 'draft-2020-12', libraryOptions: libraryOptions[vendor] };
    return jsonSchema?.input(options) ?? {};
  } catch {
    // The standard lets a library throw for what it cannot describe. It can still validate.
    return {};
  }
}

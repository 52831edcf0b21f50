import { isBlank, scalars } from '../../binding/scalars.js';
import type { Scope } from '../../http/context.js';
import { ValidationFailure, type FieldErrors } from '../../http/errors.js';
import type { RequestBody, RequestContext } from '../../http/exchange.js';
import type { FormField, PageForm } from './model.js';
import type { Problems } from '../../model/problems.js';
import { dateParser } from '../../validation/validators/dates.js';
import { BadArgument } from '../../validation/validators/definition.js';
import { fieldTypeOf, type FieldType } from './field-types.js';

/** Sets a form's listed elements on its bean. Gives what to do when the method has ended. */
export type FillBean = (ctx: RequestContext, bean: object) => () => void;

type Converter = (typeof scalars)['string'];

/** Ends the sentence "… must be". */
class Mismatch {
  constructor(readonly expected: string) {}
}

const emptyValues: Readonly<Record<string, unknown>> = { string: '', boolean: false };

export function compileFields({ fields, call }: PageForm, problems: Problems): FillBean {
  const compiled = fields.map((field) => ({ ...field, dates: dateConverter(field, problems) }));

  return (ctx, bean) => {
    const { body } = ctx.exchange;
    const errors: FieldErrors = {};
    const changes = compiled.map(({ name, property, dates }) => {
      const { owner, key } = placeOf(bean as Scope, property);
      const value = valueFor(fieldTypeOf(owner, key), dates, name, body);
      if (value instanceof Mismatch) errors[name] = [`${name} must be ${value.expected}`];
      return { owner, key, value, isUpload: body?.uploads[name] !== undefined };
    });
    if (Object.keys(errors).length > 0) {
      throw new ValidationFailure(errors, body?.fields, call.handler.form?.view);
    }
    for (const { owner, key, value } of changes) owner[key] = value;

    return () => {
      for (const { owner, key, value, isUpload } of changes) {
        if (owner[key] !== value) continue;
        if (isUpload) owner[key] = Array.isArray(value) ? [] : undefined;
        else if (call.scope === 'session') owner[key] = asJson(value);
      }
    };
  };
}

function dateConverter({ format, origin }: FormField, problems: Problems): Converter | undefined {
  if (format === undefined) return undefined;
  try {
    const parse = dateParser(format);
    return { expected: `a date in the form ${format}`, convert: (text) => parse(`${text}`.trim()) };
  } catch (error) {
    if (!(error instanceof BadArgument)) throw error;
    problems.add('bad-value', origin, `The format "${format}" must be ${error.message}.`);
    return undefined;
  }
}

function placeOf(bean: Scope, path: readonly string[]): { owner: Scope; key: string } {
  const owner = path.slice(0, -1).reduce((parent, key) => (parent[key] ??= {}) as Scope, bean);
  return { owner, key: path.at(-1) ?? '' };
}

function valueFor(
  { kind, isArray }: FieldType,
  dates: Converter | undefined,
  name: string,
  body: RequestBody | undefined,
): unknown {
  const converter = dates ?? scalars[kind ?? 'string'];
  const uploads = body?.uploads[name];
  if (uploads && (kind || dates)) return new Mismatch(converter.expected);

  const texts = [body?.fields[name] ?? []].flat().filter((text) => !isBlank(text));
  const values: readonly unknown[] = uploads ?? texts.map((text) => converter.convert(text));
  if (values.includes(undefined)) return new Mismatch(converter.expected);
  if (isArray) return [...values];
  // A checkbox may follow a hidden field of its name.
  if (values.length > 1 && kind !== 'boolean') return new Mismatch('given once');
  return values.at(-1) ?? (kind && !dates ? emptyValues[kind] : undefined);
}

/** A session holds only JSON. */
function asJson(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asJson);
  if (value instanceof Date) return value.toISOString();
  return typeof value === 'bigint' ? String(value) : value;
}

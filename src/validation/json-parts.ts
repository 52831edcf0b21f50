import { checkData } from '../binding/json.js';
import { isTree, ownValue, treeFrom, type Tree } from '../binding/nest.js';
import { contentTypeOf, decodeBody, isJsonType } from '../binding/parse-body.js';
import { bodyTooLarge, quote } from '../binding/refusals.js';
import { UploadedFile } from '../binding/upload.js';
import { Refusal } from '../http/errors.js';
import type { BodySettings } from '../http/exchange.js';
import { messageOf } from '../model/problems.js';
import { innermost, variantFor, type ArrayShape, type Field, type Form } from './form.js';
import type { Shape } from './form.js';

const parsed = new WeakSet<object>();
/** A failure to parse is slow. After so many, the form is invalid and no more errors are shown. */
const mostFailures = 100;
const startOfJson = /^\s*([[{]|null\s*$)/;

/** This value of a form came as JSON, and so is read by JSON's rules. */
export function isJsonPart(value: unknown): boolean {
  return typeof value === 'object' && value !== null && parsed.has(value);
}

function demandsObject({ rules }: Field): boolean {
  return rules.some(({ name }) => name === 'isObject' || name === 'isNotEmptyObject');
}

export function mayComeAsJson({ shape }: Field): boolean {
  if (shape.kind === 'array') return innermost(shape).kind !== 'upload';
  return shape.kind === 'object' || shape.kind === 'unknown';
}

/** As from `pet={…}` beside `pet.photo`. The JSON would be passed over, or land in another row. */
function refuseMixture({ name }: Field, given: Tree): void {
  const whole = ownValue(given, '');
  const isJsonText = typeof whole === 'string' && startOfJson.test(whole);
  const isJsonFile = whole instanceof UploadedFile && isJsonType(contentTypeOf(whole.type));
  if (!isJsonText && !isJsonFile) return;
  throw new Refusal(
    400,
    `The field ${quote(name)} was sent both as JSON and as separate fields. Send a file under a name outside it.`,
  );
}

function parseIfValid(text: string): unknown {
  try {
    return startOfJson.test(text) ? JSON.parse(text) : undefined;
  } catch {
    return undefined;
  }
}

/** Parses what a form or a query sends as JSON for an object or a list. Changes no given data. */
export class JsonParts {
  #size = 0;
  #failures = 0;

  constructor(
    private readonly settings: BodySettings,
    private readonly isMultipart: boolean,
  ) {}

  inForm(form: Form, data: Tree, depth = 1): Tree {
    let result = data;
    for (const field of (variantFor(form, data) ?? form).fields) {
      const given = mayComeAsJson(field) ? ownValue(data, field.name) : undefined;
      // Text is for a `@Transform` to parse.
      if (given === undefined || (field.transform && typeof given === 'string')) continue;
      const value = this.#inValue(field, field.shape, given, depth + 1);
      if (value === given) continue;
      if (result === data) result = { ...data };
      result[field.name] = value;
    }
    return result;
  }

  #inValue(field: Field, shape: Shape, given: unknown, depth: number): unknown {
    if (typeof given === 'string') return this.#fromText(field, shape, given, depth);
    if (given instanceof UploadedFile) return this.#fromPart(field, shape, given, depth);
    if (innermost(shape).kind === 'object' && isTree(given)) refuseMixture(field, given);
    if (shape.kind === 'object' && isTree(given)) return this.inForm(shape.form, given, depth);
    return shape.kind === 'array' ? this.#inList(field, shape, given, depth) : given;
  }

  #inList(field: Field, { element }: ArrayShape, given: unknown, depth: number): unknown {
    if (element.kind !== 'object' && element.kind !== 'array') return given;
    const convert = (row: unknown): unknown => this.#inValue(field, element, row, depth + 1);
    if (Array.isArray(given)) return given.map(convert);
    const rows = Object.entries(given as Tree);
    const isNumbered = rows.every(([key]) => /^\d*$/.test(key));
    return isNumbered ? treeFrom(rows.map(([key, row]) => [key, convert(row)])) : convert(given);
  }

  #fromText(field: Field, shape: Shape, text: string, depth: number): unknown {
    const { kind } = innermost(shape);
    const couldBeText = kind === 'string' || (kind === 'unknown' && !demandsObject(field));
    if (couldBeText && !(this.isMultipart && shape.kind === 'array')) return text;
    if (this.#failures > mostFailures) return text;
    const value = parseIfValid(text);
    if (couldBeText) return isListOf(kind, value) ? this.#accept(shape, value, depth) : text;
    if (value !== undefined) return this.#accept(shape, value, depth);
    // A number is fine as the one value of a list.
    if (startOfJson.test(text)) this.#failures++;
    return text;
  }

  #fromPart({ name }: Field, shape: Shape, upload: UploadedFile, depth: number): unknown {
    const type = contentTypeOf(upload.type);
    if (!isJsonType(type)) return upload;
    this.#size += upload.size;
    if (this.#size > this.settings.limits.body) throw bodyTooLarge(this.settings.limits);
    const text = decodeBody(UploadedFile.bytesOf(upload), type, this.settings);
    try {
      return this.#accept(shape, JSON.parse(text), depth);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      throw new Refusal(400, `The field ${quote(name)} is not valid JSON: ${messageOf(error)}.`);
    }
  }

  #accept(shape: Shape, value: unknown, depth: number): unknown {
    // A form says "nothing" with a blank field.
    if (value === null) return '';
    if (typeof value !== 'object') return value;
    checkData(value, this.settings.limits, depth);
    parsed.add(value);
    return shape.kind === 'array' && !Array.isArray(value) ? [value] : value;
  }
}

/** What a person types, such as `[1]` for a footnote, is to stay text. */
function isListOf(kind: Shape['kind'], value: unknown): boolean {
  if (!Array.isArray(value)) return false;
  return kind !== 'string' || value.flat().every((element) => typeof element === 'string');
}

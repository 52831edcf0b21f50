import { isTree, ownValue, type Tree } from '../binding/nest.js';
import { isScalar, scalars } from '../binding/scalars.js';
import { UploadedFile } from '../binding/upload.js';
import type { Findings } from './findings.js';
import {
  innermost,
  variantFor,
  type ArrayShape,
  type Field,
  type Form,
  type Shape,
} from './form.js';
import type { Transform } from './form.js';
import { kindOfRules } from './infer.js';
import { isJsonPart } from './json-parts.js';
import { argumentsFor, messageFor } from './messages.js';
import { Path } from './path.js';
import { jsonSource, type Source } from './source.js';
import { elementShapeOf, elementsOf, meaningOf } from './text-fields.js';
import { asText } from './text-rules.js';
import { walksOf, type FieldBinder, type Walks } from './walks.js';

const none: readonly Field[] = [];
const typeRule = /^is(String|Number|Int|Boolean|Date|Array|Object|Enum|In|DateString|Iso8601)$/;

/** Stands for a value of the wrong shape. */
class Mismatch {
  constructor(readonly expected: string) {}
}

/**
 * Uploads are bound only where they are declared. A field that took both an upload and any
 * object would let JSON pass off a path of its choice as an upload.
 */
function unknownValue(value: unknown): unknown {
  for (const element of Array.isArray(value) ? value : [value]) {
    if (element instanceof UploadedFile) return new Mismatch('data, not a file');
    const isBrokenText = typeof element === 'string' && scalars.string.convert(element) !== element;
    if (isBrokenText) return new Mismatch(scalars.string.expected);
  }
  return value;
}

/** Builds a form from a request's data, and notes each value that has the wrong shape. */
export class Binder implements FieldBinder {
  /** By path, what was sent for the converted fields that have rules about text. */
  texts: Map<string, unknown> | undefined;
  /** Of the object that is being bound, the fields that have to wait for the others. */
  #undecided = none;

  constructor(
    private readonly findings: Findings,
    private source: Source,
  ) {}

  bind(form: Form, data: Tree, path = Path.root): object {
    return this.#bindBy(walksOf(form), data, path);
  }

  #bindBy(walks: Walks, data: Tree, path: Path): object {
    const outer = this.#undecided;
    this.#undecided = none;
    const instance = walks.bind(this, data, this.source.isText, path);
    if (this.#undecided !== none) {
      for (const field of this.#undecided) this.#decide(field, instance, data, path);
    }
    this.#undecided = outer;
    return instance;
  }

  bindField({ isPartial }: Form, field: Field, instance: Tree, data: Tree, path: Path): void {
    const raw = ownValue(data, field.name);
    const given = this.source.isText ? meaningOf(field, raw, this.source, isPartial) : raw;
    if (given === undefined) {
      const isBox = field.shape.kind === 'boolean' && this.source.isText && !isPartial;
      if (isBox || this.#isEmptied(field, raw)) this.#undecided = [...this.#undecided, field];
      return;
    }
    // What stands for a blank field is no input for a function of the user's.
    const { transform } = field;
    const value =
      transform && (given === raw || Array.isArray(raw))
        ? this.#transformed(field, transform, given, data, path)
        : this.#valueOf(field, given, path);
    if (value === null && !isPartial && !takesNull(field)) return;
    if (field.isLoose) this.#undecided = [...this.#undecided, field];
    this.#set(field, instance, given, value, path);
  }

  /** The body of `@Validate([Line])`. */
  bindList(form: Form, rows: readonly unknown[]): (object | undefined)[] {
    return rows.map((row, index) => {
      if (isTree(row)) return this.bind(form, row, Path.root.into(index));
      return void this.findings.add(String(index), 'each value must be an object');
    });
  }

  #set(field: Field, instance: Tree, given: unknown, value: unknown, path: Path): void {
    if (value instanceof Mismatch) {
      const message = mismatchMessage(field, instance, given, value, this.findings);
      this.findings.add(path.of(field.name), message);
    } else if (value !== undefined) instance[field.name] = value;
  }

  /** A field that was emptied keeps its key, so that `{ ...stored, ...form }` empties it too. */
  #isEmptied({ shape }: Field, raw: unknown): boolean {
    return raw !== undefined && this.source.isWholeForm && innermost(shape).kind !== 'upload';
  }

  /** Settles a field whose conditions could not be asked before the others were bound. */
  #decide(field: Field, instance: Tree, data: Tree, path: Path): void {
    const value = instance[field.name];
    if (this.#isEmptied(field, ownValue(data, field.name))) instance[field.name] = value;
    if (!field.conditions.every((holds) => holds(instance, value))) return;
    if (value === undefined && field.shape.kind === 'boolean') instance[field.name] = false;
    if (value === undefined || value === null || !field.isLoose) return;
    const kind = kindOfRules(field.rules.filter((it) => it.condition?.(instance, value) ?? true));
    if (!kind || kind === typeof value) return;
    const given = field.transform ? value : ownValue(data, field.name);
    this.#set(field, instance, given, this.#convert({ kind }, given, path, field.name), path);
  }

  #valueOf(field: Field, given: unknown, path: Path): unknown {
    if (given === null) return null;
    const { name, shape } = field;
    if (field.keepsText) {
      const sent = shape.kind === 'array' ? elementsOf(shape, given, this.source.isText) : given;
      (this.texts ??= new Map()).set(path.of(name), asText(sent));
    }
    const value = this.#convert(shape, given, path, name);
    if (!field.isLoose || !isScalar(given)) return value;
    // Until a rule asks for its type, a value is converted only where that loses nothing.
    const isKept =
      !this.source.isText ||
      value instanceof Mismatch ||
      (typeof value === 'number' && String(value) !== given);
    return isKept ? unknownValue(given) : value;
  }

  #transformed(
    field: Field,
    transform: Transform,
    given: unknown,
    data: Tree,
    path: Path,
  ): unknown {
    // Text for a list or an object is the function's to split or to parse.
    const isUnparsed = typeof given === 'string' && !(field.shape.kind in scalars);
    const convertsFirst = transform.followsType && !isUnparsed;
    const input = convertsFirst ? this.#valueOf(field, given, path) : given;
    if (input instanceof Mismatch) return input;

    let output: unknown;
    try {
      output = transform.run(input, data);
    } catch (error) {
      // `value.trim()` and `JSON.parse(value)` are written for good input.
      if (!(error instanceof TypeError || error instanceof SyntaxError)) throw error;
      const value = convertsFirst ? input : this.#valueOf(field, given, path);
      return value === null || value instanceof Mismatch
        ? value
        : new Mismatch('in a valid format');
    }
    return convertsFirst || output === undefined ? output : this.#valueOf(field, output, path);
  }

  #convert(shape: Shape, given: unknown, path: Path, key: string | number): unknown {
    const { source } = this;
    if (source.isText && isJsonPart(given)) {
      this.source = jsonSource;
      const value = this.#convert(shape, given, path, key);
      this.source = source;
      return value;
    }
    switch (shape.kind) {
      case 'object':
        return this.#convertObject(shape.form, given, path.into(key));
      case 'array':
        return this.#convertList(shape, given, path.into(key));
      case 'upload':
        return given instanceof UploadedFile ? given : new Mismatch('one file');
      case 'unknown':
        return unknownValue(given);
      default: {
        const scalar = scalars[shape.kind];
        const value = scalar.convert(given);
        if (value !== undefined) return value;
        return isAlready(shape.kind, given) ? given : new Mismatch(scalar.expected);
      }
    }
  }

  #convertObject(form: Form, given: unknown, path: Path): unknown {
    if (!isTree(given)) {
      // A `@Transform` may have built the instance.
      const isBuilt = form.type !== Object && given instanceof form.type;
      return isBuilt ? this.bind(form, { ...given }, path) : new Mismatch('an object');
    }
    if (!form.variants) return this.bind(form, given, path);

    const { property, forms, keepsProperty } = form.variants;
    const name = ownValue(given, property);
    const variant = variantFor(form, given);
    if (!variant) {
      if (name === undefined && form.fields.length > 0) return this.bind(form, given, path);
      return new Mismatch(`an object whose ${property} is one of ${[...forms.keys()].join(', ')}`);
    }
    const instance = this.bind(variant, given, path);
    return keepsProperty ? Object.assign(instance, { [property]: name }) : instance;
  }

  #convertList(shape: ArrayShape, given: unknown, path: Path): unknown {
    const { isText } = this.source;
    const leavesNullToRules = shape.element.kind in scalars;
    const rowForm = shape.element.kind === 'object' && !isText ? shape.element.form : undefined;
    const rowWalks = rowForm && !rowForm.variants ? walksOf(rowForm) : undefined;
    const elements = elementsOf(shape, given, isText).slice();
    let mismatch: Mismatch | undefined;
    for (let index = 0; index < elements.length; index++) {
      const element = elements[index];
      if (rowWalks && isTree(element)) {
        elements[index] = this.#bindBy(rowWalks, element, path.into(index));
        continue;
      }
      // One mismatch stands for the whole list. Only a row can still have findings of its own.
      if (mismatch && typeof element !== 'object') continue;
      if (element === null && leavesNullToRules) continue;
      const value = this.#convert(elementShapeOf(shape, element, isText), element, path, index);
      if (value instanceof Mismatch) mismatch ??= value;
      elements[index] = value;
    }
    return mismatch ? new Mismatch(`a list in which each value is ${mismatch.expected}`) : elements;
  }
}

/** Where the field cannot be left out, `null` counts as missing. */
function takesNull({ conditions, shape, isLoose }: Field): boolean {
  return conditions.length > 0 || shape.kind === 'unknown' || isLoose;
}

/** No request holds such a value, but a `@Transform` may give one. */
function isAlready(kind: string, value: unknown): boolean {
  if (kind === 'bigint') return typeof value === 'bigint';
  return kind === 'date' && value instanceof Date && !Number.isNaN(value.getTime());
}

/** The message that the user gave a rule such as `@IsInt()` also serves for "abc". */
function mismatchMessage(
  field: Field,
  form: object,
  given: unknown,
  mismatch: Mismatch,
  { translate }: Findings,
): string {
  const rule = field.rules.find(({ name, message }) => message && typeRule.test(name));
  if (rule) return messageFor(rule, argumentsFor(rule, form, field.name, given), translate);
  return `${field.name} must be ${mismatch.expected}`;
}

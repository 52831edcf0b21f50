import { isTree, listOf, ownValue, treeFrom, type Tree } from '../binding/nest.js';
import { isBlank, scalars } from '../binding/scalars.js';
import { UploadedFile } from '../binding/upload.js';
import type { Findings } from './findings.js';
import type { Field, Form, Shape } from './form.js';
import { argumentsFor, messageFor } from './messages.js';

const typeRule = /^is(String|Number|Int|Boolean|Date|Array|Object|Enum|In)$/;

/** Stands for a value of the wrong shape. */
class Mismatch {
  constructor(readonly expected: string) {}
}

function isAllBlank(value: unknown): boolean {
  if (Array.isArray(value) || isTree(value)) return Object.values(value).every(isAllBlank);
  return isBlank(value);
}

/**
 * Uploads are bound only where they are declared. A field that took both an upload and any
 * object would let JSON pass off a path of its choice as an upload.
 */
function unknownValue(value: unknown): unknown {
  for (const element of [value].flat()) {
    if (element instanceof UploadedFile) return new Mismatch('data, not a file');
    const isBrokenText = typeof element === 'string' && scalars.string.convert(element) !== element;
    if (isBrokenText) return new Mismatch(scalars.string.expected);
  }
  return value;
}

/** Builds a form from a request's data, and notes each value that has the wrong shape. */
export class Binder {
  constructor(
    private readonly findings: Findings,
    /** The data came from an HTML form or a query, which cannot say "nothing", "false" or "none". */
    private readonly isText: boolean,
  ) {}

  bind(form: Form, data: Tree, prefix = ''): object {
    const instance = new form.type() as Tree;
    for (const field of form.fields) {
      if (field.isComputed) continue;
      const raw = ownValue(data, field.name);
      const given = this.isText ? this.#fromText(field, raw) : raw;
      if (given === undefined) continue;
      const value = given === null ? this.#nullFor(field) : this.#convert(field, given, prefix);
      if (value instanceof Mismatch) {
        this.findings.add(prefix + field.name, mismatchMessage(field, instance, given, value));
      } else if (value !== undefined) instance[field.name] = value;
    }
    return instance;
  }

  #fromText({ shape, conditions, defaultValue }: Field, raw: unknown): unknown {
    const mayBeLeftOut = conditions.length > 0;
    const isLeftBlank = shape.kind === 'object' && mayBeLeftOut ? isAllBlank(raw) : isBlank(raw);
    if (raw !== undefined && !isLeftBlank) {
      // A hidden `false` before a checkbox of the same name is a common way to send both states.
      return shape.kind === 'boolean' && Array.isArray(raw) ? raw.at(-1) || false : raw;
    }
    if (shape.kind === 'boolean') return false;
    return shape.kind === 'array' && !mayBeLeftOut && defaultValue === undefined ? [] : undefined;
  }

  /** Where the field cannot be left out, `null` counts as missing. */
  #nullFor({ conditions, shape }: Field): null | undefined {
    return conditions.length > 0 || shape.kind === 'unknown' ? null : undefined;
  }

  #convert({ shape, name }: Field, given: unknown, prefix: string): unknown {
    if (shape.kind !== 'array') return this.#convertOne(shape, given, prefix, name);
    const path = `${prefix}${name}.`;
    const elements = elementsOf(given, this.isText).map((element, index) =>
      this.#convertOne(shape.element, element, path, index),
    );
    const mismatch = elements.find((element) => element instanceof Mismatch);
    return mismatch ? new Mismatch(`a list in which each value is ${mismatch.expected}`) : elements;
  }

  #convertOne(shape: Shape, given: unknown, prefix: string, key: string | number): unknown {
    switch (shape.kind) {
      case 'object':
        if (!isTree(given)) return new Mismatch('an object');
        return this.bind(shape.form, given, `${prefix}${key}.`);
      case 'upload':
        return given instanceof UploadedFile ? given : new Mismatch('one file');
      case 'array':
      case 'unknown':
        return unknownValue(given);
      default:
        return scalars[shape.kind].convert(given) ?? new Mismatch(scalars[shape.kind].expected);
    }
  }
}

function elementsOf(given: unknown, isText: boolean): unknown[] {
  if (isText) return listOf(given).filter((element) => !isBlank(element));
  return Array.isArray(given) ? given : [given];
}

/** The message that the user gave a rule such as `@IsInt()` also serves for "abc". */
function mismatchMessage(field: Field, form: object, given: unknown, mismatch: Mismatch): string {
  const rule = field.rules.find(({ name, message }) => message && typeRule.test(name));
  if (rule) return messageFor(rule, argumentsFor(rule, form, field.name, given));
  return `${field.name} must be ${mismatch.expected}`;
}

/**
 * What was typed, for a view: an array field is an array whose indices are those of `errors`, and
 * no key such as `toString` can make printing a value throw.
 */
export function typedValues(value: unknown, shape: Shape | undefined, isText: boolean): unknown {
  if (shape?.kind === 'array') {
    return elementsOf(value, isText).map((it) => typedValues(it, shape.element, isText));
  }
  if (Array.isArray(value)) return value.map((it) => typedValues(it, undefined, isText));
  if (!isTree(value)) return value;
  const fields = shape?.kind === 'object' ? shape.form.fields : [];
  const keys = Object.keys(value).filter((key) => !(key in Object.prototype));
  return treeFrom(
    keys.map((key) => {
      const field = fields.find(({ name }) => name === key);
      return [key, typedValues(value[key], field?.shape, isText)];
    }),
  );
}

import { isDeferred, isTree, mapTree, ownValue, type Tree } from '../../binding/nest.js';
import { isBlank, scalars } from '../../binding/scalars.js';
import { UploadedFile } from '../../binding/upload.js';
import { innermost, variantFor, type Field, type Form, type Shape } from '../form.js';
import { isJsonPart } from '../json-parts.js';
import { jsonSource, type Source } from '../source.js';
import { elementsOf, meaningOf } from '../text-fields.js';
import { withShortBreaks } from '../text-rules.js';

const unknown: Shape = { kind: 'unknown' };

/**
 * Makes a request's data into what a schema expects. What does not convert is passed on as it
 * came, so that the message is the schema's own.
 */
export class SchemaInput {
  /** Texts whose line breaks were shortened to be measured, each with what was sent. */
  #shortened: Map<unknown, unknown> | undefined;

  constructor(
    private readonly source: Source,
    private readonly files?: ReadonlyMap<unknown, File>,
  ) {}

  convert(shape: Shape, given: unknown): unknown {
    const { isText } = this.source;
    if (isText && isJsonPart(given)) return new SchemaInput(jsonSource).convert(shape, given);
    switch (shape.kind) {
      case 'object':
        return isTree(given) ? this.#convertObject(shape.form, given) : given;
      case 'array':
        if (!isText && !Array.isArray(given)) return given;
        return elementsOf(shape, given, isText).map((it) => this.convert(shape.element, it));
      case 'upload':
        return this.files?.get(given) ?? given;
      case 'unknown':
        return isText ? this.#convertUntold(given) : given;
      default: {
        const isLackingInJson = shape.kind === 'date' || shape.kind === 'bigint';
        return isText || isLackingInJson ? (scalars[shape.kind].convert(given) ?? given) : given;
      }
    }
  }

  /** Gives a schema's output the line breaks that were sent. */
  restore(output: unknown): unknown {
    if (!this.#shortened) return output;
    if (!Array.isArray(output) && !isTree(output)) return this.#shortened.get(output) ?? output;
    return mapTree(output, (value) => this.restore(value));
  }

  /** As in a class, an emptied field keeps its key, so `{ ...stored, ...form }` empties it too. */
  keepEmptied(form: Form, data: unknown, output: unknown): unknown {
    if (!this.source.isWholeForm || !isTree(data) || !isTree(output)) return output;
    const isEmptied = (field: Field): boolean => {
      const raw = ownValue(data, field.name);
      const isLost = raw !== undefined && !Object.hasOwn(output, field.name);
      const isFile = innermost(field.shape).kind === 'upload';
      return isLost && !isFile && this.#fromText(field, raw) === undefined;
    };
    const emptied = (variantFor(form, data) ?? form).fields.filter(isEmptied);
    if (emptied.length === 0) return output;
    return { ...output, ...Object.fromEntries(emptied.map(({ name }) => [name, undefined])) };
  }

  #convertObject(form: Form, data: Tree): Tree {
    const { fields } = variantFor(form, data) ?? form;
    const { isText } = this.source;
    let result = isText ? (this.#convertUntold(data, fields) as Tree) : data;
    for (const field of fields) {
      const raw = ownValue(data, field.name);
      const given = isText ? this.#fromText(field, raw) : raw;
      if (given === undefined) continue;
      const value = this.convert(field.shape, given);
      if (!isText && value === raw) continue;
      if (result === data) result = { ...data };
      result[field.name] = value;
    }
    return result;
  }

  #fromText(field: Field, raw: unknown): unknown {
    const { shape, isOptional, defaultValue, needsNull, rules } = field;
    const meant = meaningOf(field, raw, this.source, false);
    if (meant !== undefined) {
      return rules.some(({ isAboutLength }) => isAboutLength) ? this.#shorten(meant) : meant;
    }
    if (needsNull) return null;
    // The schema's own `min(1, 'Type a name.')` is to answer a blank field.
    const takesBlank = shape.kind === 'string' || shape.kind === 'unknown';
    return takesBlank && !isOptional && defaultValue === undefined ? raw : undefined;
  }

  #shorten(sent: unknown): unknown {
    if (Array.isArray(sent)) return sent.map((element) => this.#shorten(element));
    const short = withShortBreaks(sent);
    if (short !== sent) (this.#shortened ??= new Map()).set(short, sent);
    return short;
  }

  /** Of text that the schema says nothing about, only the blank fields and files are left out. */
  #convertUntold(given: unknown, told: readonly Field[] = []): unknown {
    if (!Array.isArray(given) && !isTree(given)) {
      return given instanceof UploadedFile ? undefined : given;
    }
    const isData = (key: string): boolean => {
      if (isDeferred(given, key)) return true;
      const value = (given as Tree)[key];
      return !isBlank(value) && !(value instanceof UploadedFile);
    };
    const keys = Object.keys(given).filter((key) => !told.some(({ name }) => name === key));
    return mapTree(given, (value) => this.convert(unknown, value), keys.filter(isData));
  }
}

/** Whether JSON can hold a value for this form that has to be converted. */
export function convertsJson({ fields }: Form): boolean {
  return fields.some(({ shape }) => ['date', 'bigint'].includes(innermost(shape).kind));
}

/** Schemas know a file as a `File`. */
export async function filesFor(uploads: readonly UploadedFile[]): Promise<Map<unknown, File>> {
  const files = new Map<unknown, File>();
  for (const upload of uploads) files.set(upload, await UploadedFile.asFile(upload));
  return files;
}

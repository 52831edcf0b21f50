// A schema describes every mistake before it answers, and a megabyte holds half a million of them.
import { isTree, ownValue } from '../../binding/nest.js';
import type { SchemaResult, StandardSchema } from '../../model/handlers.js';
import type { Findings } from '../findings.js';
import { variantFor, type Shape } from '../form.js';
import { Path } from '../path.js';

/** Counts the values in the lists that a schema declares, and notes a long one that is too long. */
export class ListCounter {
  #count = 0;

  constructor(private readonly findings: Findings) {}

  get isHuge(): boolean {
    return this.#count > this.findings.limits.fields;
  }

  visit(shape: Shape, value: unknown, path = Path.root): void {
    if (shape.kind === 'array' && Array.isArray(value)) {
      this.#count += value.length;
      for (let index = 0; index < value.length && !this.isHuge; index++) {
        this.visit(shape.element, value[index], path.into(index));
      }
    } else if (shape.kind === 'object' && isTree(value)) {
      for (const field of (variantFor(shape.form, value) ?? shape.form).fields) {
        if (field.shape.kind !== 'array' && field.shape.kind !== 'object') continue;
        const inner = ownValue(value, field.name);
        if (this.#isLong(inner)) {
          const size = field.rules.find((rule) => rule.name === 'arrayMaxSize' && !rule.each);
          this.checkSize(inner, size?.constraints[0], field.name, path);
        }
        this.visit(field.shape, inner, path.into(field.name));
      }
    }
  }

  #isLong(value: unknown): value is unknown[] {
    return Array.isArray(value) && value.length > this.findings.limits.fields;
  }

  checkSize(list: unknown, most: unknown, name: string, path = Path.root): void {
    if (!this.#isLong(list) || typeof most !== 'number' || list.length <= most) return;
    this.findings.add(path.of(name), `${name} must contain no more than ${most} elements`);
  }
}

type Answer = SchemaResult | Promise<SchemaResult>;

interface ZodSchema {
  safeParse?(value: unknown, options: object): { data?: unknown; error?: SchemaResult };
}

interface ValibotSchema {
  '~run'?(dataset: { value: unknown }, options: object): Answer;
}

const stopEarly = { abortEarly: true };

function askZod(schema: ZodSchema, value: unknown): Answer | undefined {
  try {
    const result = schema.safeParse?.(value, stopEarly);
    return result && (result.error ?? { value: result.data });
  } catch {
    // It has an asynchronous check, which the standard way can wait for.
    return undefined;
  }
}

/** Stops at the first mistake, where the library can. The standard has no way to ask for that. */
export function validateUntilMistake(schema: StandardSchema, value: unknown): Answer {
  const { vendor } = schema['~standard'];
  let answer: Answer | undefined;
  if (vendor === 'zod') answer = askZod(schema as ZodSchema, value);
  if (vendor === 'valibot') answer = (schema as ValibotSchema)['~run']?.({ value }, stopEarly);
  return answer ?? schema['~standard'].validate(value);
}

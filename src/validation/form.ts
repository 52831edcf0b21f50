import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import { ownValue, type Tree } from '../binding/nest.js';
import type { ScalarKind } from '../binding/scalars.js';
import type { Class } from '../model/classes.js';

/** A form class or a schema, as it is bound, checked and documented. It may contain itself. */
export interface Form {
  readonly name: string;
  /** `Object` for a schema. */
  readonly type: new () => object;
  readonly fields: readonly Field[];
  /** A field that is absent is neither checked nor set. */
  readonly isPartial: boolean;
  /** The keys that a new instance has, last first, and that it must not keep without a value. */
  readonly presetKeys: readonly string[];
  /** The body is an array of these. */
  readonly isList?: boolean;
  readonly variants?: Variants;
  /** What a schema says of itself. Only the outermost form has it. */
  readonly jsonSchema?: Readonly<Record<string, unknown>>;
}

/** The forms among which the value of one property chooses. */
export interface Variants {
  readonly property: string;
  readonly forms: ReadonlyMap<unknown, Form>;
  /** The property is set even where the chosen form does not declare it. */
  readonly keepsProperty: boolean;
}

/** `unknown` takes any data as it came, and leaves its shape to the rules. */
export type Shape =
  | { readonly kind: ScalarKind | 'upload' | 'unknown' }
  | { readonly kind: 'object'; readonly form: Form }
  | ArrayShape;

export interface ArrayShape {
  readonly kind: 'array';
  readonly element: Shape;
  /** An element may be such an array again: TypeScript records the same for `A[]` and `A[][]`. */
  readonly mayNest?: boolean;
}

export type Condition = (form: object, value: unknown) => boolean;

/** The field's `@Transform` functions as one. */
export interface Transform {
  /** The field has a `@Type`, which class-transformer applies first. */
  readonly followsType: boolean;
  run(value: unknown, data: object): unknown;
}

export interface Field {
  readonly name: string;
  readonly shape: Shape;
  /** It has `@IsOptional()`. */
  readonly isOptional: boolean;
  /** A getter, which is checked but not bound. */
  readonly isComputed: boolean;
  /** Only conditional rules imply its shape, so it may have another while they do not apply. */
  readonly isLoose: boolean;
  /** It is converted, and has rules that need the text. */
  readonly keepsText: boolean;
  /** Its schema takes `null` for nothing, but not its absence. */
  readonly needsNull?: boolean;
  readonly defaultValue: unknown;
  readonly transform: Transform | undefined;
  /** From `@IsOptional()` and `@ValidateIf()`: unless all hold, the field is not checked. */
  readonly conditions: readonly Condition[];
  readonly rules: readonly Rule[];
}

export interface Rule {
  /** As class-validator calls it: `isLength`, `min`… */
  readonly name: string;
  /** Of the form class, for the `$target` of messages. */
  readonly formName: string;
  /** The decorator's arguments. */
  readonly constraints: unknown[];
  /** It applies to each element of an array. */
  readonly each: boolean;
  /** Only text can pass it, as with `@IsDateString()`. */
  readonly isAboutText: boolean;
  /** It counts characters. */
  readonly isAboutLength: boolean;
  readonly message: string | ((args: ValidationArguments) => string) | undefined;
  readonly condition: Condition | undefined;
  /** The user's `@ValidatorConstraint()` class. */
  readonly constraintClass: Class | undefined;
  /** True for values that surely pass, which spares asking the validator. */
  readonly shortcut?: (value: unknown) => boolean;
  readonly validator: ValidatorConstraintInterface;
}

/** What an array holds, however deeply; any other shape itself. */
export function innermost(shape: Shape): Shape {
  return shape.kind === 'array' ? innermost(shape.element) : shape;
}

/** The form, and every form that it can contain or stand for. */
export function formsIn(root: Form): Form[] {
  const forms = new Set([root]);
  for (const { fields, variants } of forms) {
    for (const shape of fields.map((field) => innermost(field.shape))) {
      if (shape.kind === 'object') forms.add(shape.form);
    }
    for (const variant of variants?.forms.values() ?? []) forms.add(variant);
  }
  return [...forms];
}

export function takesUploads(form: Form): boolean {
  return formsIn(form).some(({ fields }) =>
    fields.some(({ shape }) => innermost(shape).kind === 'upload'),
  );
}

/** The variant that some data asks for, if the form has variants and that one is among them. */
export function variantFor({ variants }: Form, data: Tree): Form | undefined {
  return variants?.forms.get(ownValue(data, variants.property));
}

import type { ValidationArguments, ValidatorConstraintInterface } from 'class-validator';
import type { ScalarKind } from '../binding/scalars.js';

/** A form class as it is bound, checked and documented. It may contain itself. */
export interface Form {
  readonly type: new () => object;
  readonly fields: readonly Field[];
}

/** `unknown` takes any data as it came, and leaves its shape to the rules. */
export type Shape =
  | { readonly kind: ScalarKind | 'upload' | 'unknown' }
  | { readonly kind: 'object'; readonly form: Form }
  | { readonly kind: 'array'; readonly element: Shape };

export type Condition = (form: object, value: unknown) => boolean;

export interface Field {
  readonly name: string;
  readonly shape: Shape;
  /** It has `@IsOptional()`. */
  readonly isOptional: boolean;
  /** A getter, which is checked but not bound. */
  readonly isComputed: boolean;
  readonly defaultValue: unknown;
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
  readonly message: string | ((args: ValidationArguments) => string) | undefined;
  readonly condition: Condition | undefined;
  readonly validator: ValidatorConstraintInterface;
}

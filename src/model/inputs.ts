/** How a browser can send a form. */
export type FormMethod = 'get' | 'post';

/** What a route's rules say about one field, in the terms of an HTML control. */
export interface Input {
  /** `group` has fields of its own, and no control. */
  readonly kind: 'text' | 'number' | 'boolean' | 'date' | 'file' | 'group';
  /** The field takes several values. The members below, but for `required`, are about each. */
  readonly isList: boolean;
  /** A blank value, an unticked box or an empty choice is refused. */
  readonly required: boolean;
  /** What the field is when nothing is sent. */
  readonly defaultValue?: () => unknown;
  /** Sending nothing is not the same as "no" or "none", so a form has to spell those out. */
  readonly needsEmptyValue?: boolean;
  /** An optional yes or no, for which nothing would mean "no" and a blank means no answer. */
  readonly needsBlank?: boolean;
  /** It belongs to one of a list of objects. */
  readonly isInRow?: boolean;
  /** `address` is a URL that may lack its scheme. */
  readonly format?: 'email' | 'url' | 'address' | 'tel' | 'date' | 'time';
  readonly minLength?: number;
  readonly maxLength?: number;
  /** For a date, in milliseconds. */
  readonly min?: number;
  readonly max?: number;
  readonly isInteger?: boolean;
  readonly choices?: readonly { readonly value: string; readonly label: string }[];
}

/** The fields that a route takes. */
export interface RouteInputs {
  readonly hasRules: boolean;
  readonly hasUploads: boolean;
  /** By the steps of a name. A field that nothing declares is plain text. */
  inputAt(steps: readonly string[]): Input;
}

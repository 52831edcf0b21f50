import type { UrlFor, UrlParameters, User } from '../http/context.js';
import type { ParameterValue } from '../model/model.js';

type Texts = Readonly<Record<string, string>>;

/** What every view sees as `it`. The fields of `ctx.state`, and then its model's, come over these. */
export interface ViewScope {
  readonly user: User | undefined;
  readonly flash: Readonly<Record<string, string | undefined>>;
  readonly errors: Readonly<Record<string, readonly string[] | undefined>>;
  readonly values: Readonly<Record<string, unknown>>;
  readonly messages: Texts;
  readonly urls: Texts;
  readonly ejwMessage: Texts;
  readonly ejwUrl: Texts;
  readonly contextPath: string;
  readonly parameters: Readonly<Record<string, ParameterValue>>;
  readonly parameter: (name: string) => string | undefined;
  readonly urlFor: UrlFor;
  readonly allows: (routeId: string) => boolean;
}

/** What only a view with `@model` sees. A field of its model with one of these names wins. */
export interface ModelViewHelpers {
  /** JSON that is safe inside `<script>`, for `<%~ %>`. */
  readonly json: (value: unknown) => string;
  /** The URL of a file in `public/`, with a hash of its content. */
  readonly asset: (path: string) => string;
  /** A message in ICU syntax, in the request's language. */
  readonly t: (id: string, values?: Readonly<Record<string, unknown>>) => string;
  /** The request's language, such as `de-CH`. */
  readonly locale: string;
  /** A form that is sent to this route. */
  readonly formFor: (routeId: string, options?: FormOptions) => ViewForm;
}

export const modelViewHelperNames = [
  'json',
  'asset',
  't',
  'locale',
  'formFor',
] as const satisfies readonly (keyof ModelViewHelpers)[];

export interface FormOptions {
  /** As for `urlFor`. */
  readonly params?: UrlParameters;
  /** What the controls show until something has been typed. */
  readonly values?: object | null;
}

/**
 * The type of what `it.formFor` returns. Use it in the `@model` of a partial that takes a form. A
 * field's name can be nested: `address.city`, `lines.0.quantity` or `lines[0][quantity]`.
 */
export interface ViewForm<Name extends string = string> {
  /** The `action`, `method` and `enctype` of the `<form>`, as HTML. */
  readonly attributes: string;
  /** A label, a control, a hint and the errors, as HTML. */
  readonly field: (name: Name, options?: FieldOptions) => string;
  /** The control alone, as HTML. */
  readonly input: (name: Name, options?: FieldOptions) => string;
}

export type ChoiceValue = string | number | bigint | boolean;

/** A value that is its own label, a pair of value and label, or an object with both. */
export type Choice =
  | ChoiceValue
  | readonly [value: ChoiceValue, label: ChoiceValue]
  | { readonly value: ChoiceValue; readonly label?: ChoiceValue; readonly disabled?: boolean }
  | { readonly id: ChoiceValue; readonly name: ChoiceValue }
  | { readonly id: ChoiceValue; readonly label: ChoiceValue };

export type ControlType =
  | 'text'
  | 'textarea'
  | 'password'
  | 'hidden'
  | 'email'
  | 'url'
  | 'tel'
  | 'search'
  | 'color'
  | 'number'
  | 'range'
  | 'date'
  | 'datetime-local'
  | 'time'
  | 'month'
  | 'week'
  | 'checkbox'
  | 'radio'
  | 'select'
  | 'file';

export type AttributeValue = string | number | boolean | null | undefined;

export interface FieldOptions {
  /** By default made from the name: `lastName` gives "Last name". */
  readonly label?: string;
  /** A help text that is shown with the control. */
  readonly hint?: string;
  /** By default it follows from the field's type and rules. */
  readonly type?: ControlType;
  /** The choices of a select, of radio buttons or of checkboxes: a list, or labels by value. */
  readonly options?: Iterable<Choice> | Readonly<Record<string, ChoiceValue>>;
  /** More attributes of the control, which win over Foyer's. `false` removes one. */
  readonly attributes?: Readonly<Record<string, AttributeValue>>;
}

/** What `views/foyer/field.eta` sees as `it.field`. Only `control` is HTML. */
export interface FieldModel {
  readonly name: string;
  /** Of the control, for a label's `for`. */
  readonly id: string;
  readonly type: ControlType;
  readonly label: string;
  readonly hint: string | undefined;
  readonly errors: readonly string[];
  /** The control's `aria-describedby` names these two, where there is a hint or an error. */
  readonly hintId: string;
  readonly errorId: string;
  readonly required: boolean;
  /** The control is several radio buttons or checkboxes, each with its label. */
  readonly isGroup: boolean;
  readonly control: string;
  /** The control as HTML, with more attributes, such as a `class`. */
  readonly controlWith: (attributes: Readonly<Record<string, AttributeValue>>) => string;
}

// The types that the code made from templates is checked against. Nothing here exists at run time.
import type { State } from '../../http/context.js';
import type {
  Anything,
  CheckedTranslate,
  CheckedUrlFor,
  CheckedView,
  Declared,
  IsComputed,
  Judged,
  NamedFields,
  NeedyPathOf,
  NoSuchRoute,
  OneOf,
  ParametersFor,
  PathOf,
  WithoutParameters,
} from '../../http/declared.js';
import type { HttpError } from '../../http/errors.js';
import type { Supplied } from '../../http/results.js';
import type {
  ControlType,
  FieldModel,
  FieldOptions,
  FormOptions,
  ModelViewHelpers,
  ViewScope,
} from '../../views/scope.js';

type Over<Below, Above> = Above extends unknown
  ? [keyof Below & keyof Above] extends [never]
    ? Below & Above
    : Omit<Below, keyof NamedFields<Above>> & Above
  : never;

// ---- Forms

type Forms = Declared<'forms'>;

export interface NoSuchField<Id, Name> {
  readonly missing: [Id, Name];
}

type Dotted<Name> = Name extends `${infer Start}[${infer Step}]${infer Rest}`
  ? Dotted<`${Start}.${Step extends '' ? 0 : Step}${Rest}`>
  : Name;

/** A step that is some number, as in `lines.${index}.quantity`, stands for the first. */
type Numbered<Name> = Name extends `${infer Step}.${infer Rest}`
  ? `${Numbered<Step>}.${Numbered<Rest>}`
  : 'any' | 'text' extends Name
    ? string
    : `${number}` extends Name
      ? '0'
      : Name & string;

type ComputedFieldName<Id, Name, Known, Path> =
  true extends IsComputed<Path> ? Name : Path extends Known ? Name : NoSuchField<Id, Path>;

type FieldName<Id, Name> = Id extends keyof Forms
  ? true extends IsComputed<Name>
    ? ComputedFieldName<Id, Name, Forms[Id], Numbered<Dotted<Name>>>
    : Dotted<Name> extends Forms[Id]
      ? Name
      : NoSuchField<Id, Name>
  : Name;

/** In JavaScript, the `type` of options that were put into a variable is any text. */
type CheckedControl<Id> = <Name extends string, Type extends string = ControlType>(
  name: Judged<Name, FieldName<Id, Name>>,
  options?: Omit<FieldOptions, 'type'> & {
    readonly type?: Judged<Type, OneOf<Type, ControlType, ControlType>>;
  },
) => string;

interface CheckedForm<Id> {
  readonly attributes: string;
  readonly field: CheckedControl<Id>;
  readonly input: CheckedControl<Id>;
}

type OwnRoute<Id> = OneOf<Id, keyof Forms, NoSuchRoute<Id>>;

interface CheckedFormFor {
  <Id extends string>(
    id: Judged<Id, WithoutParameters<NeedyPathOf<Id>, OwnRoute<Id>>>,
  ): CheckedForm<Id>;
  <Id extends string, Params = undefined>(
    id: Judged<
      Id,
      [Params] extends [undefined] ? WithoutParameters<NeedyPathOf<Id>, OwnRoute<Id>> : OwnRoute<Id>
    >,
    options: Omit<FormOptions, 'params'> & {
      params?: Judged<Params, ParametersFor<PathOf<Id>, Params>>;
    },
  ): CheckedForm<Id>;
}

// ---- What a view sees

type Unchanged = 'user' | 'flash' | 'errors' | 'contextPath' | 'parameter';

interface Helpers extends Pick<ViewScope, Unchanged>, Omit<ModelViewHelpers, 't' | 'formFor'> {
  readonly values: Readonly<Record<string, Anything>>;
  readonly parameters: Readonly<Record<string, Anything>>;
  readonly messages: Declared<'messages'>;
  readonly ejwMessage: Declared<'messages'>;
  readonly urls: Declared<'urls'>;
  readonly ejwUrl: Declared<'urls'>;
  readonly urlFor: CheckedUrlFor;
  readonly allows: <Id extends string>(id: Judged<Id, OwnRoute<Id>>) => boolean;
  readonly t: CheckedTranslate;
  readonly formFor: CheckedFormFor;
}

type Common = Over<Helpers & Declared<'tagLibraries'>, NamedFields<State>>;

export interface OfLayout {
  readonly body: string;
}

export interface OfErrorView {
  readonly error: Anything;
  readonly status: number;
  readonly title: string;
  readonly message: string;
  readonly errorMessage: string;
  readonly requestId?: string;
  readonly ejwException: HttpError;
}

export interface OfFailedForm {
  readonly errorMessage?: string;
}

export interface OfField {
  readonly field: FieldModel;
}

export type ModelOf<Name extends keyof Declared<'views'>> = Declared<'views'>[Name] extends {
  model: infer Model;
}
  ? Model
  : Anything;

export type It<Model, Extra> = Over<Common, Over<Extra, Model>>;

// ---- Printing

export interface NotPrintable<Why> {
  readonly why: Why;
}

type Callable = (...args: never[]) => unknown;

/** What is wrong with printing a value, or `never`. */
type Flaw<Value, Depth extends unknown[] = []> = unknown extends Value
  ? never
  : Value extends string | number | bigint | boolean | null | void | Error
    ? never
    : Value extends Callable
      ? 'function'
      : Value extends PromiseLike<unknown>
        ? 'promise'
        : Value extends readonly (infer Element)[]
          ? Depth extends [unknown, unknown]
            ? never
            : Flaw<Element, [...Depth, unknown]>
          : 'toString' extends keyof Value
            ? never
            : [keyof Value] extends [never]
              ? never
              : 'object';

type Absence<Value> = unknown extends Value ? never : Value extends null | void ? 'absent' : never;

type Printable<Value, Flaws> = [Flaws] extends [never] ? Value : NotPrintable<Flaws>;

type KeysOf<Model> = Model extends unknown ? keyof Model : never;

/**
 * The names for which a call of a layout or a partial looks at the calling view. A field of the
 * model that is `Passed` replaces the caller's, and so has to fit by itself.
 */
export type Inherited<Model, Passed> =
  Exclude<KeysOf<Model>, Passed> | Exclude<Passed, KeysOf<Model>>;

/** A layout or a partial may ask for a user of the application's own type. */
type HandedOnAs<Key, Value> = Key extends 'user'
  ? undefined extends Value
    ? undefined
    : Anything
  : Value;

/** Most calls inherit nothing, and one type for all of those is judged only once. */
type HandedOn<Scope, Narrowed, Names> = Scope extends unknown
  ? [Names & (keyof Scope | keyof Narrowed)] extends [never]
    ? object
    : {
        [Key in Names & (keyof Scope | keyof Narrowed)]: HandedOnAs<
          Key,
          Key extends keyof Narrowed ? Narrowed[Key] : Scope[Key & keyof Scope]
        >;
      }
  : never;

export interface NotCopied<Name> {
  readonly lost: Name;
}

/** A table such as `it.errors` may lack a key, but what it lists is there. */
interface Listing {
  entries<Value>(table: Readonly<Record<string, Value | undefined>>): [string, Value][];
  values<Value>(table: Readonly<Record<string, Value | undefined>>): Value[];
}

export type ObjectInView = Listing & ObjectConstructor;

/** Stands for Eta in the generated code. */
export interface EtaStandIn {
  text(): void;
  escaped<Value>(value: Judged<Value, Printable<Value, Flaw<Value>>>): void;
  raw<Value>(value: Judged<Value, Printable<Value, Flaw<Value> | Absence<Value>>>): void;
  /** `copy` is what a spread keeps of the model, which is all that a view gets. */
  reading<Model, Copy>(
    model: Model,
    copy: Copy,
  ): <Name extends string>(
    name: Judged<Name, Name extends Exclude<keyof Model, keyof Copy> ? NotCopied<Name> : Name>,
  ) => void;
  readonly include: Leading<unknown, string>;
  readonly layout: Leading<OfLayout, void>;
}

/** `narrowed` are fields of `scope` as the code around the call knows them. */
type Leading<Extra, Answer> = <Scope, Narrowed, Names extends PropertyKey>(
  scope: Scope,
  narrowed: Narrowed,
  inherited: Names,
) => CheckedView<HandedOn<Scope, Narrowed & Extra, Names>, never, Answer>;

/** The functions that Eta gives a template. */
export interface EtaFunctions {
  include(name: string, data?: object): string;
  layout(name: string, data?: object): void;
  output(text: unknown): void;
  capture(write: () => unknown): string;
  block(name: string, write?: () => unknown): string;
}

export type WithoutModel<Extra> = CheckedView<Over<Supplied, Extra>, never, unknown>;

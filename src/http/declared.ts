// The types that read what `foyer types` declares. Without its file, none of them applies.
import type { Class } from '../model/classes.js';

declare global {
  /** An application's views, routes and messages. Only `foyer types` adds to this. */
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type
  interface FoyerDeclarations {}
}

/** `Checked` once `foyer types` has run, and `Plain` until then. */
export type WhenDeclared<Checked, Plain> = 'routes' extends keyof FoyerDeclarations
  ? Checked
  : Plain;

export type Declared<Part extends string> =
  FoyerDeclarations extends Record<Part, infer Table> ? Table : never;

/** Whether a name is computed, so that only a request can tell what it is. */
export type IsComputed<Name> = Name extends string
  ? Record<never, never> extends Record<Name, true>
    ? true
    : false
  : false;

/** A name that is right, or else a `Refusal`, which shows in the compiler's message. */
export type OneOf<Name, Known, Refusal> = Name extends Known
  ? Name
  : true extends IsComputed<Name>
    ? Name
    : Refusal;

/** Any text, with these names for an editor to offer. */
export type Offering<Names> = (Names & string) | (string & Record<never, never>);

/** Without the index signature. */
export type NamedFields<T> = {
  [Key in keyof T as string extends Key ? never : Key]: T[Key];
};

/** Names go into a refusal as `${Names}`, or the compiler would print the alias that made them. */
type Printable = string | number;

// ---- Models

type Flat<T> = { [Key in keyof T]: T[Key] } & unknown;

/** The fields of a model that what is already `Available` does not supply. */
export type Unsupplied<Model, Available> = {
  [Key in keyof Model]-?: Key extends keyof Available
    ? [Available[Key]] extends [Model[Key]]
      ? never
      : Key
    : Record<never, never> extends Pick<Model, Key>
      ? never
      : Key;
}[keyof NamedFields<Model> & keyof Model];

/** What must and may be passed. `Passed` are the names that its layouts and partials read. */
export type Given<Model, Available, Passed extends string> = Model extends unknown
  ? Flat<
      { [Key in Unsupplied<Model, Available>]: Model[Key] } & {
        [Key in keyof Model]?: Model[Key];
      } & { [Key in Exclude<keyof Available, keyof Model>]?: Replacement<Key, Available[Key]> } & {
        [Key in Exclude<Passed, keyof Model>]?: Anything;
      }
    >
  : never;

type Replacement<Key, Value> = Key extends 'user' | 'values' ? object | null | undefined : Value;

/** Unlike `unknown`, an index signature of this type admits interfaces and instances. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type Anything = any;

/** What Foyer gives every view, as far as a model may ask for it. A user may be of any type. */
export interface SuppliedByFoyer {
  user: undefined;
  errors: Anything;
  values: Anything;
  flash: Anything;
  contextPath: string;
  locale: string;
}

type Views = Declared<'views'>;

/** `/WEB-INF/list.jsp` names the page `list`, or else the view. */
type ViewCalled<Name> = Name extends keyof Views
  ? Name
  : Name extends `${'/WEB-INF/' | 'WEB-INF/'}${infer Rest}`
    ? ViewCalled<Rest>
    : Name extends `/${infer Rest}`
      ? ViewCalled<Rest>
      : Name extends `${infer Rest}.${'jsp' | 'jspf'}`
        ? ViewCalled<`pages/${Rest}`> extends never
          ? ViewCalled<Rest>
          : `pages/${Rest}`
        : `pages/${Name & string}` & keyof Views;

export type ModelFor<Name, Available> = Name extends keyof Views
  ? Views[Name] extends { model: infer Model; passes: infer Passed extends string }
    ? Given<Model, Available, Passed>
    : object
  : object;

/** The fields that cannot be left out, or `never`. */
export type NeededBy<Name, Available> = Name extends keyof Views
  ? Views[Name] extends { model: infer Model }
    ? Model extends unknown
      ? Unsupplied<Model, Available>
      : never
    : never
  : never;

export interface NoSuchView<Name> {
  readonly 'Correct the name, or run "foyer types"': Name;
}

export interface NeedsModel<Fields> {
  readonly 'Pass these fields': Fields;
}

type ViewName<Name> =
  true extends IsComputed<Name>
    ? Name
    : Name extends unknown
      ? [ViewCalled<Name>] extends [never]
        ? NoSuchView<Name>
        : Name
      : never;

/** Where the name is one of several, the model has to suit each of those views. */
type ModelForAll<Name, Available> = (
  Name extends unknown ? (model: ModelFor<Name, Available>) => void : never
) extends (model: infer Model) => void
  ? Model
  : never;

type ModelArgument<Name, Available> =
  true extends IsComputed<Name>
    ? object | undefined
    : [ViewCalled<Name>] extends [never]
      ? object | undefined
      : [NeededBy<ViewCalled<Name>, Available>] extends [never]
        ? ModelForAll<ViewCalled<Name>, Available> | undefined
        : ModelForAll<ViewCalled<Name>, Available>;

export interface CheckedView<Available, Options, Answer> {
  <Name extends Offering<keyof Views>>(
    name: [NeededBy<ViewCalled<Name>, Available>] extends [never]
      ? ViewName<Name>
      : NeedsModel<`${NeededBy<ViewCalled<Name>, Available> & Printable}`>,
  ): Answer;
  <Name extends Offering<keyof Views>>(
    name: ViewName<Name>,
    model: NoInfer<ModelArgument<Name, Available>>,
    options?: Options,
  ): Answer;
}

// ---- Routes and messages

type Routes = Declared<'routes'>;

export interface NoSuchRoute<Id> {
  readonly 'Correct the id, or run "foyer types"': Id;
}

export interface NeedsParameters<Names> {
  readonly 'Pass these parameters': Names;
}

type PathValue = string | number | bigint | boolean | Date | readonly unknown[];

/** An id of a class of its own is welcome if it can print itself, and `unknown` cannot be judged. */
type PathValueLike<Value> = unknown extends Value
  ? unknown
  : PathValue | (Value extends unknown ? ('toString' extends keyof Value ? Value : never) : never);

/** `Path` is the list of names that a path needs, or a union of such lists. */
export type ParametersFor<Path, Params> = string extends keyof Params
  ? object
  : Path extends readonly (infer Name extends string)[]
    ? { [Key in Name]: Key extends keyof Params ? PathValueLike<Params[Key]> : PathValue } & {
        readonly [other: string]: Anything;
      }
    : never;

export type PathOf<Id> = Id extends keyof Routes ? Routes[Id] : [];

/** `Fine`, unless every path needs a parameter. */
export type WithoutParameters<Path, Fine> = [] extends Path
  ? Fine
  : NeedsParameters<Path extends readonly (infer Name)[] ? Name : never>;

/** Of several targets, as in `ok ? 'a' : 'b'`, the paths of those that need parameters, or `[]`. */
export type NeedyPathOf<Target, Needy = NeedyPaths<Target>> = [Needy] extends [never] ? [] : Needy;

type NeedyPaths<Target> = Target extends unknown
  ? [] extends PathOfTarget<Target>
    ? never
    : PathOfTarget<Target>
  : never;

export type RouteId<Id> = Id extends string ? OneOf<Id, keyof Routes, NoSuchRoute<Id>> : Id;

export type MethodName<T> = string &
  { [Name in keyof T]: T[Name] extends (...args: never[]) => unknown ? Name : never }[keyof T];

interface ClassEntry {
  methods: string;
  paths: object;
}

/** A class is known by the names of its methods, so it need not be exported. */
type PathsOfClass<T, Own = MethodName<T>, Entry = Declared<'classes'>> = Entry extends ClassEntry
  ? [Own] extends [Entry['methods']]
    ? keyof Entry['paths'] extends keyof T
      ? Entry['paths']
      : never
    : never
  : never;

type PathOfMethod<T, Method, Paths = PathsOfClass<T>> = [Paths] extends [never]
  ? []
  : Paths extends Record<Method & string, infer Path>
    ? Path
    : [];

type PathOfTarget<Target> =
  Target extends Class<infer T> ? PathOfMethod<T, 'handleRequest'> : PathOf<Target>;

type SecondArgument<Target, Second> = Second extends string
  ? Target extends Class<infer T>
    ? Second extends MethodName<T>
      ? WithoutParameters<PathOfMethod<T, Second>, Second>
      : MethodName<T>
    : ParametersFor<PathOf<Target>, object>
  : Second extends undefined
    ? WithoutParameters<PathOfTarget<Target>, undefined>
    : ParametersFor<PathOfTarget<Target>, Second>;

/** Gives the compiler a place to infer `Actual` from, and then demands `Wanted`. */
export type Judged<Actual, Wanted> = [Actual] extends [never] ? Actual : NoInfer<Wanted>;

/** One signature for each number of arguments, so that the compiler names one cause. */
export interface CheckedUrlFor {
  <Target extends Offering<keyof Routes> | Class>(
    target: Judged<Target, WithoutParameters<NeedyPathOf<Target>, RouteId<Target>>>,
  ): string;
  <Target extends Offering<keyof Routes> | Class, Second extends string | object | undefined>(
    target: Judged<Target, RouteId<Target>>,
    methodOrParams: Judged<Second, SecondArgument<Target, Second>>,
  ): string;
  <T extends object, Method extends MethodName<T>, Params extends object | undefined>(
    type: Class<T>,
    method: Method,
    params: Judged<Params, ThirdArgument<PathOfMethod<T, Method>, Params>>,
  ): string;
}

type ThirdArgument<Path, Params> = Params extends undefined
  ? WithoutParameters<Path, undefined>
  : ParametersFor<Path, Params>;

type Messages = Declared<'messages'>;

export interface NoSuchMessage<Id> {
  readonly 'Correct the id, or run "foyer types"': Id;
}

export interface NeedsValues<Names> {
  readonly 'Pass these values': Names;
}

type MessageId<Id> = OneOf<Id, keyof Messages, NoSuchMessage<Id>>;

type ValuesOf<Id, Table = Declared<'messageValues'>> = Id extends keyof Table ? Table[Id] : never;

/** `Fine`, unless the message needs a value that is not among the `Passed`. */
type WithValues<
  Id,
  Passed,
  Fine,
  Missing = Exclude<ValuesOf<Id>, Passed | `${Passed & number}`>,
> = [Missing] extends [never] ? Fine : NeedsValues<`${Missing & Printable}`>;

export interface CheckedTranslate {
  <Id extends Offering<keyof Messages>>(
    id: Judged<Id, WithValues<Id, never, MessageId<Id>>>,
  ): string;
  <Id extends Offering<keyof Messages>, Values extends object | undefined>(
    id: Judged<Id, WithValues<Id, keyof Values, MessageId<Id>>>,
    values: Values,
  ): string;
}

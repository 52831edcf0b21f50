import type { Class } from './classes.js';
import type { Control } from './controls.js';
import type { Origin, Sourced } from './origin.js';

/** A constructor that stands for a declared type: `Number`, `Date`, `BigInt`, a class… */
export interface DeclaredType {
  readonly name: string;
}

export type AllowedValue = string | number;

export interface TextArgument {
  readonly kind: 'param' | 'query' | 'header';
  readonly name: string;
  /** `String`, `Number`, `Boolean`, `Date` or `BigInt`: of the value, or of each element. */
  readonly type: DeclaredType;
  /** The only values that are admitted. */
  readonly choices?: readonly AllowedValue[];
  readonly isArray: boolean;
}

/** From `argument()`, with either a function or a class. */
export interface OwnArgument {
  readonly kind: 'own';
  readonly resolve?: (ctx: never) => unknown;
  readonly type?: Class;
  readonly origin: Origin;
}

export type Argument =
  | TextArgument
  | OwnArgument
  | { readonly kind: 'upload'; readonly name: string; readonly isArray: boolean }
  /** The body as it was parsed, on a handler without a form class. */
  | { readonly kind: 'body'; readonly type: DeclaredType }
  /** `segments` is the rest of the path, for a `RestfulHandler`; `request` and `response` are Koa's. */
  | { readonly kind: 'form' | 'user' | 'context' | 'segments' | 'request' | 'response' };

/** What undecorated parameters get: the context; with the segments; or request and response. */
export type Convention = 'route' | 'restful' | 'rule';

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

export type SchemaResult =
  | { readonly value: unknown; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] };

/** What Foyer uses of version 1 of Standard Schema, and of Standard JSON Schema. */
export interface StandardSchema {
  readonly '~standard': {
    readonly vendor: string;
    validate(value: unknown): SchemaResult | Promise<SchemaResult>;
    readonly jsonSchema?: { input(options: { readonly target: string }): Record<string, unknown> };
  };
}

export interface FormBinding {
  /** The class's; a schema is named after its handler. */
  readonly name: string;
  /** `Object` for a schema. */
  readonly type: Class;
  readonly schema?: StandardSchema;
  /** The body is an array of the class. */
  readonly isList?: boolean;
  readonly partial?: boolean;
  /** Shown again to a browser when validation fails. */
  readonly view?: string;
  /** The method that shows the form again, in place of a view. */
  readonly show?: string;
  readonly groups?: readonly string[];
  readonly origin: Origin;
}

/** A named validator applied to a query or form field. */
export interface ParameterRule {
  readonly parameter: string;
  readonly type: string;
  readonly arguments?: string;
  readonly errorMessage?: string;
  readonly origin: Origin;
}

/** A method of a class, with all that its decorators demand however it is reached. */
export interface Handler {
  /** `Class.method`. */
  readonly name: string;
  readonly type: Class;
  readonly method: string;
  readonly isStatic: boolean;
  readonly arguments: readonly Argument[];
  readonly controls: readonly Control[];
  readonly crossOrigins: readonly Sourced<string>[];
  readonly form?: FormBinding;
  /** The method that the form's `show` names. */
  readonly showsForm?: Handler;
  readonly rules: readonly ParameterRule[];
  /** `validateAdd`, where the class has one beside `add`. */
  readonly validateMethod?: string;
  readonly origin: Origin;
}

export function isTextArgument(argument: Argument): argument is TextArgument {
  return argument.kind === 'param' || argument.kind === 'query' || argument.kind === 'header';
}

export function hasOwnArguments(handler: Handler): boolean {
  return handler.arguments.some(({ kind }) => kind === 'own');
}

/** `call` is an instance for this one call. */
export type BeanScope = 'application' | 'session' | 'request' | 'call';

/** A method that an extension calls, as the file names it. */
export interface NamedCall {
  readonly className: string;
  readonly method: string;
  /** The name under which the instance is kept in its scope. */
  readonly variable: string;
  readonly scope: BeanScope;
  /** It is no problem if the application lacks the method. */
  readonly isOptional?: boolean;
  readonly origin: Origin;
}

export interface Call extends NamedCall {
  readonly handler: Handler;
  /** The handler's own controls, and what `ref` demands of its routes. */
  readonly controls: readonly Control[];
}

/** Gives nothing, after reporting the problem, where the class or the method does not exist. */
export type LinkCall = (call: NamedCall) => Call | undefined;

import type { Class } from '../model/classes.js';
import type { FormBinding, StandardSchema } from '../model/handlers.js';
import type { Origin } from '../model/origin.js';
import { callSiteOf } from './call-site.js';
import { unreadOptions } from './misuse.js';
import { recorder } from './records.js';

export interface ValidateOptions {
  /** The view that a browser gets if validation fails. It receives `errors` and `values`. */
  readonly view?: string;
  /** In place of `view`: the method of this class that displays the form with its data. */
  readonly show?: string;
  /** The class-validator groups to check. */
  readonly groups?: readonly string[];
  /** Missing fields are not required, get no default and are not set. Use it for PATCH. */
  readonly partial?: boolean;
}

export interface ValidationRule {
  /** The name of the field to check, in the path, the query or the body. */
  readonly parameter: string;
  /** The name of one of the `validators`, such as `'isInRange'`. */
  readonly type: string;
  /** The validator's argument, such as `'1,10'`. */
  readonly arguments?: string;
  /** The error message, or the id of a `<message>`. By default it says what is expected. */
  readonly errorMessage?: string;
}

function isSchema(given: unknown): given is StandardSchema {
  return '~standard' in Object(given);
}

function bindingOf(given: unknown, options: ValidateOptions, origin: Origin): FormBinding {
  if (isSchema(given)) {
    return { ...options, type: Object, schema: given, name: origin.member ?? 'Form', origin };
  }
  const isList = Array.isArray(given);
  // What is no class is reported when the handler is read.
  const type = (isList && given.length === 1 ? given[0] : given) as Class;
  return { ...options, type, isList, name: type?.name, origin };
}

/** Fills a form class from the request, and responds with 422 if a class-validator rule fails. */
export function Validate(form: Class, options?: ValidateOptions): MethodDecorator;
/** Accepts a JSON array, and validates each element as that class. */
export function Validate(list: readonly [Class], options?: ValidateOptions): MethodDecorator;
/** Checks the request with a Standard Schema, such as zod's. `@Body()` gets its output. */
export function Validate(
  schema: StandardSchema,
  options?: Omit<ValidateOptions, 'groups' | 'partial'>,
): MethodDecorator;
/** Applies named validators to query or form fields. */
export function Validate(rule: ValidationRule, ...more: ValidationRule[]): MethodDecorator;
export function Validate(first: unknown, ...rest: unknown[]): MethodDecorator {
  const site = callSiteOf(Validate);
  if (typeof first === 'object' && !Array.isArray(first) && !isSchema(first)) {
    const given = [first, ...rest] as ValidationRule[];
    return recorder(site, ({ rules }, origin) => {
      rules.unshift(...given.map((rule) => ({ ...rule, origin })));
    });
  }
  return recorder(
    site,
    ({ forms }, origin) => forms.push(bindingOf(first, rest[0] ?? {}, origin)),
    unreadOptions('Validate', rest[0], ['view', 'show', 'groups', 'partial']),
  );
}

import type { Class } from '../model/classes.js';
import type { FormBinding, StandardSchema } from '../model/handlers.js';
import type { Origin } from '../model/origin.js';
import { callSiteOf } from './call-site.js';
import { unreadOptions } from './misuse.js';
import { recorder } from './records.js';

export interface ValidateOptions {
  /** Shown again to a browser, with `errors` and `values`. */
  readonly view?: string;
  /** In place of `view`: this method of the class is called, and its view gets them. */
  readonly show?: string;
  /** The class-validator groups to check. */
  readonly groups?: readonly string[];
  /** A field that is absent is neither required, defaulted nor set. For PATCH and for filters. */
  readonly partial?: boolean;
}

export interface ValidationRule {
  readonly parameter: string;
  /** The name of one of `validators`. */
  readonly type: string;
  readonly arguments?: string;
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

/** Builds a form class from the request and checks its class-validator rules. */
export function Validate(form: Class, options?: ValidateOptions): MethodDecorator;
/** Takes a JSON array, and builds and checks the class for each element. */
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

import type { Class } from '../model/classes.js';
import { callSiteOf } from './call-site.js';
import { recorder, type ClassOrMethodDecorator } from './records.js';

/** Lets pages of these origins call the handler. `'*'` is any origin, without credentials. */
export function CrossOrigin(...origins: string[]): ClassOrMethodDecorator {
  return recorder(callSiteOf(CrossOrigin), ({ crossOrigins }, origin) => {
    crossOrigins.unshift({ value: origins, origin });
  });
}

export interface ValidateOptions {
  /** Shown again to a browser, with `errors` and `values`. */
  readonly view?: string;
  /** The class-validator groups to check. */
  readonly groups?: readonly string[];
}

export interface ValidationRule {
  readonly parameter: string;
  /** The name of one of `validators`. */
  readonly type: string;
  readonly arguments?: string;
  readonly errorMessage?: string;
}

/** Builds a form class from the request and checks its class-validator rules. */
export function Validate(form: Class, options?: ValidateOptions): MethodDecorator;
/** Applies named validators to query or form fields. */
export function Validate(rule: ValidationRule, ...more: ValidationRule[]): MethodDecorator;
export function Validate(first: Class | ValidationRule, ...rest: unknown[]): MethodDecorator {
  return recorder(callSiteOf(Validate), ({ forms, rules }, origin) => {
    if (typeof first === 'object') {
      const given = [first, ...(rest as ValidationRule[])];
      rules.unshift(...given.map((rule) => ({ ...rule, origin })));
    } else {
      forms.push({ ...(rest[0] as ValidateOptions | undefined), type: first, origin });
    }
  });
}

import { callSiteOf } from '../decorators/call-site.js';
import { recorder } from '../decorators/records.js';
import type { Class } from '../model/classes.js';

let isUsed = false;

/**
 * Calls the method with `(error, ctx)` when a route of its class throws that error, or with
 * `global` when any request does. What it returns is the answer. Unless it sets a status, that
 * stays the error's: an `HttpError`'s own, and otherwise 500.
 */
export function Catch(type: Class, options?: { readonly global?: boolean }): MethodDecorator {
  isUsed = true;
  return recorder(callSiteOf(Catch), ({ catches }, origin) => {
    catches.unshift({ type, options, origin });
  });
}

/** Until it is, the rest of this folder is not loaded. */
export function isCatchUsed(): boolean {
  return isUsed;
}

import { callSiteOf } from '../decorators/call-site.js';
import { demandParentheses } from '../decorators/misuse.js';
import { recorder } from '../decorators/records.js';
import type { Class } from '../model/classes.js';

let isUsed = false;

/**
 * Calls this method with `(error, ctx)` when a route of its class throws that error. What it
 * returns becomes the response. Unless it sets a status, the status is that of the `HttpError`, or
 * 500 for any other error.
 */
export function Catch(
  type: Class,
  options?: {
    /** Handles the error for every request, not only for the routes of this class. */
    readonly global?: boolean;
  },
): MethodDecorator {
  if (typeof type === 'object' && type) demandParentheses('Catch', [type, options]);
  isUsed = true;
  return recorder(callSiteOf(Catch), ({ catches }, origin) => {
    catches.unshift({ type, options, origin });
  });
}

/** Until it is, the rest of this folder is not loaded. */
export function isCatchUsed(): boolean {
  return isUsed;
}

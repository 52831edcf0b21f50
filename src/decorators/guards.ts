import { callSiteOf } from './call-site.js';
import { recorder, type ClassOrMethodDecorator } from './records.js';

/** Lets pages of these origins call the handler. `'*'` is any origin, without credentials. */
export function CrossOrigin(...origins: string[]): ClassOrMethodDecorator {
  return recorder(callSiteOf(CrossOrigin), ({ crossOrigins }, origin) => {
    crossOrigins.unshift({ value: origins, origin });
  });
}

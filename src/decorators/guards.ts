import { callSiteOf } from './call-site.js';
import { demandParentheses } from './misuse.js';
import { recorder, type ClassOrMethodDecorator } from './records.js';

/** Lets pages of these origins call the handler. `'*'` is any origin, without credentials. */
export function CrossOrigin(...origins: string[]): ClassOrMethodDecorator {
  demandParentheses('CrossOrigin', origins);
  return recorder(callSiteOf(CrossOrigin), ({ crossOrigins }, origin) => {
    crossOrigins.unshift({ value: origins, origin });
  });
}

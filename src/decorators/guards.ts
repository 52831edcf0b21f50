import { callSiteOf } from './call-site.js';
import { demandParentheses } from './misuse.js';
import { recorder, type ClassOrMethodDecorator } from './records.js';

/** Allows requests from these origins, with CORS. `'*'` is any origin, without credentials. */
export function CrossOrigin(...origins: string[]): ClassOrMethodDecorator {
  demandParentheses('CrossOrigin', origins);
  return recorder(callSiteOf(CrossOrigin), ({ crossOrigins }, origin) => {
    crossOrigins.unshift({ value: origins, origin });
  });
}

import type { ProblemCode } from '../model/codes.js';
import { StartupError } from '../model/problems.js';

/** For a mistake that shows only once the rest has been checked, or before anything can be. */
export function startupError(code: ProblemCode, place: string, message: string): StartupError {
  return new StartupError([{ code, place, message }]);
}

import type { ProblemCode } from '../model/codes.js';
import { StartupError } from '../model/problems.js';

/** For a mistake that shows only once the rest has been checked, or before anything can be. */
export function startupError(code: ProblemCode, place: string, message: string): StartupError {
  reportIfUncaught();
  return new StartupError([{ code, place, message }]);
}

/** Node would put a line of Foyer's source and a stack around the report. */
export function reportIfUncaught(): void {
  process.off('uncaughtExceptionMonitor', printAlone).on('uncaughtExceptionMonitor', printAlone);
}

function printAlone(error: unknown): void {
  const isHandled =
    process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
  if (isHandled || !(error instanceof StartupError)) return;
  process.stderr.write(error.message);
  process.exit(1);
}

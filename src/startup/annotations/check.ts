import type { Code } from '../../model/code.js';
import { isTextArgument, type Argument, type Handler } from '../../model/handlers.js';
import type { Problems } from '../../model/problems.js';

/** Reading the source takes time, so a server does it only where a value would be plainly wrong. */
export async function checkAnnotations(
  { routes }: Code,
  isForDeveloper: boolean,
  problems: Problems,
): Promise<void> {
  const isSuspect = isForDeveloper ? isFromRequest : isArrayOfText;
  const handlers = new Set<Handler>();
  for (const { handler } of routes) if (handler?.arguments.some(isSuspect)) handlers.add(handler);
  if (handlers.size === 0) return;
  const { warnOfAnnotations } = await import('./warn.js');
  warnOfAnnotations([...handlers], problems);
}

function isFromRequest(argument: Argument): boolean {
  return isTextArgument(argument) || argument.kind === 'body';
}

function isArrayOfText(argument: Argument): boolean {
  return isTextArgument(argument) && argument.isArray && argument.type === String;
}

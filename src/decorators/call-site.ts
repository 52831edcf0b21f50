import { findSourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Origin } from '../model/origin.js';

/** Where `callee` was called: in the TypeScript source, if source maps are enabled. */
export function callSiteOf(callee: (...args: never[]) => unknown): Origin {
  const frame = frameBelow(callee);
  const script = frame?.getFileName();
  if (!frame || !script) return {};

  const line = frame.getLineNumber() ?? 1;
  const column = frame.getColumnNumber() ?? 1;
  const source = process.sourceMapsEnabled && findSourceMap(script)?.findOrigin(line, column);
  if (source && 'fileName' in source) {
    return { file: pathOf(source.fileName), line: source.lineNumber, column: source.columnNumber };
  }
  return { file: pathOf(script), line, column };
}

function frameBelow(callee: (...args: never[]) => unknown): NodeJS.CallSite | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  Error.prepareStackTrace = (_error, frames) => frames;
  Error.stackTraceLimit = 1;
  Error.captureStackTrace(holder, callee);
  const frame = holder.stack?.[0];
  Error.prepareStackTrace = prepareStackTrace;
  Error.stackTraceLimit = stackTraceLimit;
  return frame;
}

function pathOf(script: string): string {
  return script.startsWith('file:') ? fileURLToPath(script) : script;
}

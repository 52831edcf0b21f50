import { findSourceMap } from 'node:module';
import { fileURLToPath } from 'node:url';
import type { Origin } from '../model/origin.js';

type Callee = (...args: never[]) => unknown;

/** Where `callee` was called: in the TypeScript source, if source maps are enabled. */
export function callSiteOf(callee: Callee): Origin {
  const frame = frameBelow(callee);
  const script = frame?.getFileName();
  if (!frame || !script) return {};

  const line = frame.getLineNumber() ?? 1;
  const column = frame.getColumnNumber() ?? 1;
  const source = process.sourceMapsEnabled && findSourceMap(script)?.findOrigin(line, column);
  if (source && 'fileName' in source) {
    return { file: pathOf(source.fileName), line: source.lineNumber, column: source.columnNumber };
  }
  const isCompiledOnImport = /\.[cm]?ts$/.test(script);
  return { file: pathOf(script), line, column, ...(isCompiledOnImport && asPrinted(callee)) };
}

/** The file that called `callee`, as it runs: no source map is followed. */
export function scriptCalling(callee: Callee): string | undefined {
  const script = frameBelow(callee)?.getFileName();
  return script ? pathOf(script) : undefined;
}

/** Vitest and loaders keep their source maps to themselves, and apply them to printed stacks. */
function asPrinted(callee: Callee): Origin | undefined {
  const holder = { stack: '' };
  Error.captureStackTrace(holder, callee);
  const [, line, column] = /:(\d+):(\d+)\)?$/m.exec(holder.stack) ?? [];
  return line === undefined ? undefined : { line: Number(line), column: Number(column) };
}

function frameBelow(callee: Callee): NodeJS.CallSite | undefined {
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

/** Every decorator of a module asks for the same one. */
let latest = { script: '', path: '' };

function pathOf(script: string): string {
  if (latest.script !== script) {
    latest = { script, path: script.startsWith('file:') ? fileURLToPath(script) : script };
  }
  return latest.path;
}

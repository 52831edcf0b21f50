// What a handler may return by mistake, and would otherwise be sent without a word.
import { isObservable, jsonOf, notJson, notObservable } from './json.js';
import type { ResultOptions } from './results.js';

export function scalarJson(result: unknown): string {
  if (typeof result === 'function') throw new Error('A handler cannot return a function. Call it.');
  return jsonOf(result) ?? 'null';
}

/** As JSON, an error would be a 200 that shows its fields, and a Map or a generator `{}`. */
export function checkIsData(result: object): void {
  if (result instanceof Error) throw result;
  if (Symbol.asyncIterator in result) {
    throw new Error(
      'A handler cannot return a bare async iterable. Return events(it) or Readable.from(it).',
    );
  }
  if (Symbol.iterator in result && !('toJSON' in result)) throw new Error(notJson);
  if ('getStream' in result && 'getHeaders' in result) {
    throw new Error(
      'A handler cannot return a StreamableFile. Return its stream, and call ctx.attachment().',
    );
  }
  if (isObservable(result)) throw new Error(notObservable);
}

export function hasUnreadOptions(options: ResultOptions): boolean {
  if (typeof options !== 'object' || Symbol.iterator in Object(options.headers)) return true;
  for (const name in options) if (name !== 'status' && name !== 'headers') return true;
  return false;
}

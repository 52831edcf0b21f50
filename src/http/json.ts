import { adviseOnce } from './advice.js';
import type { RequestContext } from './exchange.js';
import { Result } from './results.js';
import { isStreamed } from './streams.js';

export const notObservable = 'JSON has no Observable. Await its firstValueFrom().';
export const notJson =
  'JSON has no Map, Set or iterator. Return [...it] or Object.fromEntries(it).';

interface Finding {
  readonly value: unknown;
  readonly keys: (string | number)[];
}

/** A value as JSON, with a `bigint` as its digits in a string. Throws where content would be lost. */
export function jsonOf(value: unknown, ctx?: RequestContext): string | undefined {
  const text = stringify(value);
  // What is lost leaves an empty object, so most answers need no search.
  if (!text?.includes('{}') || !find(value, isLostOrEmptyError)) return text;
  const lost = find(value, isLostInJson);
  if (lost) throw new Error(describe(lost));
  // An answer that reports an error is better sent without its text than replaced by a 500.
  if (ctx) adviseOnce(ctx, 'An Error in JSON is sent as {}. Send its message, or throw it.');
  return text;
}

function isLostOrEmptyError(value: unknown): boolean {
  return isLostInJson(value) || (value instanceof Error && Object.keys(value).length === 0);
}

function stringify(value: unknown): string | undefined {
  try {
    return JSON.stringify(value);
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    // A replacer is several times slower, so only an answer that needs one pays for it.
    return JSON.stringify(value, (_key, inner: unknown) =>
      typeof inner === 'bigint' ? String(inner) : inner,
    );
  }
}

/**
 * For middleware that calls `JSON.stringify` itself. Where that would not give what `jsonOf`
 * does, this is a shallow copy for which it does.
 */
export function forStringify(body: object): object {
  if (!needsCare(body)) return body;
  if (isLostInJson(body)) throw new Error(lossOf(body));
  const data = dataOf(body);
  const fields = (source: unknown): object =>
    Array.isArray(source) ? [...(source as unknown[])] : { ...(source as object) };
  const copy = fields(data);
  const toJSON = (): unknown => JSON.parse(jsonOf(fields(copy)) ?? 'null');
  return Object.defineProperty(copy, 'toJSON', { value: toJSON });
}

function needsCare(body: object): boolean {
  try {
    return find(body, isBigIntOrLost) !== undefined;
  } catch {
    // Such as a cycle, which whoever writes the JSON reports better.
    return false;
  }
}

function isBigIntOrLost(value: unknown): boolean {
  return typeof value === 'bigint' || isLostInJson(value);
}

function isLostInJson(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const isPlain = Object.getPrototypeOf(value) === Object.prototype;
  if (isPlain || Array.isArray(value) || 'toJSON' in value) return false;
  if (value instanceof Promise || value instanceof Result) return true;
  if (isBytes(value) || isObservable(value)) return true;
  const isCollection = Symbol.iterator in value || Symbol.asyncIterator in value;
  return isCollection && !ArrayBuffer.isView(value) && Object.keys(value).length === 0;
}

function isBytes(value: object): boolean {
  return value instanceof ArrayBuffer || isStreamed(value);
}

export function isObservable(value: object): boolean {
  return 'subscribe' in value && 'lift' in value;
}

function lossOf(value: object): string {
  if (value instanceof Promise) return 'JSON has no Promise. Await it.';
  if (value instanceof Result) {
    return 'JSON cannot hold a json(), view() or redirect(). Return that alone.';
  }
  if (isBytes(value)) {
    return 'JSON has no stream, Blob or Response. Return that alone, or read it first.';
  }
  return isObservable(value) ? notObservable : notJson;
}

function dataOf(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const { toJSON } = value as { toJSON?: unknown };
  // A Date's text is costly to make, and holds nothing to find.
  return typeof toJSON === 'function' && !(value instanceof Date) ? toJSON.call(value, '') : value;
}

/** The first match among what `JSON.stringify` would visit. */
function find(given: unknown, matches: (value: unknown) => boolean): Finding | undefined {
  if (typeof given !== 'object' && typeof given !== 'bigint') return undefined;
  const value = dataOf(given);
  if (matches(value)) return { value, keys: [] };
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const finding = find(value[index], matches);
      if (finding) return below(index, finding);
    }
  } else if (typeof value === 'object' && value !== null) {
    for (const key in value) {
      const finding = find((value as Record<string, unknown>)[key], matches);
      if (finding && Object.hasOwn(value, key)) return below(key, finding);
    }
  }
  return undefined;
}

function below(key: string | number, { value, keys }: Finding): Finding {
  return { value, keys: [key, ...keys] };
}

function describe({ value, keys }: Finding): string {
  const problem = lossOf(value as object);
  const path = keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
  return path === '' ? problem : `${problem} It is at ${path.replace(/^\./, '')}.`;
}

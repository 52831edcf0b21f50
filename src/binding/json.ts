import { Refusal } from '../http/errors.js';
import type { Limits } from '../http/limits.js';
import { messageOf } from '../model/problems.js';
import type { Tree } from './nest.js';
import { refusePrototypeKey, tooDeep } from './refusals.js';

/** Refuses parsed data that is nested too deeply or that has a forbidden key. */
export function checkData(value: unknown, limits: Limits, depth = 1, parentKey?: string): void {
  if (typeof value !== 'object' || value === null) return;
  if (depth > limits.depth) throw tooDeep(limits);
  if (Array.isArray(value)) {
    for (const element of value) checkData(element, limits, depth + 1);
    return;
  }
  for (const key in value) {
    refusePrototypeKey(key, parentKey);
    const inner = (value as Tree)[key];
    if (typeof inner === 'object') checkData(inner, limits, depth + 1, key);
  }
}

/** Up to this length, looking through the data is quicker than looking through the text. */
const longestWalked = 16 * 1024;
/** An escape may spell a letter of a forbidden key. */
const mayHaveForbiddenKey = /__proto__|prototype|\\u00[5-7]/;
const [quotationMark, backslash, openArray, closeArray, openObject, closeObject] =
  Buffer.from('"\\[]{}');

function refuseDeepText(text: string, limits: Limits): void {
  let depth = 0;
  let isInString = false;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code === quotationMark) isInString = !isInString;
    else if (isInString) index += code === backslash ? 1 : 0;
    else if (code === closeArray || code === closeObject) depth--;
    else if (code === openArray || code === openObject) {
      if (++depth > limits.depth) throw tooDeep(limits);
    }
  }
}

export function parseJson(text: string, limits: Limits): unknown {
  // Listing the keys of a large object takes more than linear time.
  const isLong = text.length > longestWalked;
  if (isLong) refuseDeepText(text, limits);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Refusal(400, `The body is not valid JSON: ${messageOf(error)}.`);
  }
  if (!isLong || mayHaveForbiddenKey.test(text)) checkData(value, limits);
  return value;
}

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
    checkData((value as Tree)[key], limits, depth + 1, key);
  }
}

export function parseJson(text: string, limits: Limits): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new Refusal(400, `The body is not valid JSON: ${messageOf(error)}.`);
  }
  checkData(value, limits);
  return value;
}

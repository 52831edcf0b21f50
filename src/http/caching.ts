import type { ServerResponse } from 'node:http';
import { addLateHeader } from './before-headers.js';

const privateMark = Symbol('private');
type MarkedResponse = ServerResponse & { [privateMark]?: true };

/**
 * Marks an answer as meant for one user. Unless it gets a `Cache-Control` of its own, nobody may
 * store it, so that the Back button does not show it after a logout.
 */
export function keepPrivate(res: MarkedResponse): void {
  if (res[privateMark]) return;
  res[privateMark] = true;
  addLateHeader(res, 'Cache-Control', () => 'no-store');
}

export function isPrivate(res: MarkedResponse): boolean {
  return res[privateMark] === true;
}

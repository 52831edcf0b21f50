import type { ServerResponse } from 'node:http';
import { beforeHeaders } from './before-headers.js';

const privateMark = Symbol('private');
type MarkedResponse = ServerResponse & { [privateMark]?: 'asked' | 'done' };

/**
 * Marks an answer as meant for one user. Unless it gets a `Cache-Control` of its own, nobody may
 * store it, so that the Back button does not show it after a logout.
 */
export function keepPrivate(res: MarkedResponse): void {
  if (res[privateMark]) return;
  res[privateMark] = 'asked';
  beforeHeaders(res, () => {
    if (res[privateMark] === 'done' || res.hasHeader('cache-control')) return;
    res.setHeader('Cache-Control', 'no-store');
  });
}

export function isPrivate(res: MarkedResponse): boolean {
  return res[privateMark] !== undefined;
}

/** The quick way, for an answer whose headers are all in one flat list. */
export function addCacheControl(res: MarkedResponse, headers: string[]): void {
  if (res[privateMark] === undefined) return;
  res[privateMark] = 'done';
  headers.push('Cache-Control', 'no-store');
}

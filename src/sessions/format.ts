import { randomBytes } from 'node:crypto';
import type { Scope } from '../http/context.js';
import type { StoredValues } from './store.js';

// Sessions outlive deployments: a change to these keys or their values needs a new version.
export const versionKey = 'version';
export const version = '1';
export const userKey = 'user';
export const returnUrlKey = 'returnUrl';
export const dataPrefix = 'data:';
export const flashPrefix = 'flash:';

export function serviceKey(name: string): string {
  return `service:${encodeURIComponent(name)}`;
}

export function newSessionId(): string {
  return randomBytes(24).toString('base64url');
}

export function isSessionId(text: string | undefined): text is string {
  return text !== undefined && /^[\w-]{32}$/.test(text);
}

/** The application's own keys, on an object where not even `__proto__` is special. */
export function dataOf(values: StoredValues): Scope {
  const data: Scope = Object.create(null);
  for (const [key, text] of Object.entries(values)) {
    if (key.startsWith(dataPrefix)) data[key.slice(dataPrefix.length)] = JSON.parse(text);
  }
  return data;
}

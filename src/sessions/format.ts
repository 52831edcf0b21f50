import { randomBytes } from 'node:crypto';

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

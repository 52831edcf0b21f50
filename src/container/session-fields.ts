import type { RequestSession } from '../http/exchange.js';

/** Keeps an instance's data in the session, apart from what was injected into it. */
export function attachToSession(
  session: RequestSession,
  key: string,
  instance: object,
  injected: readonly unknown[],
): void {
  for (const [field, value] of Object.entries(instance)) {
    const mayBeSetting = value !== undefined && !isObject(value) && injected.includes(value);
    if (mayBeSetting) hideUntilWritten(instance, field, value);
  }
  session.attach(key, instance, new Set(injected.filter(isObject)));
}

/** A setting cannot be told from data that equals it, but only data is ever assigned again. */
function hideUntilWritten(instance: object, field: string, initial: unknown): void {
  Object.defineProperty(instance, field, {
    enumerable: false,
    get: () => initial,
    set(value: unknown) {
      Object.defineProperty(instance, field, { value, enumerable: true, writable: true });
    },
  });
}

function isObject(value: unknown): boolean {
  return Object(value) === value;
}

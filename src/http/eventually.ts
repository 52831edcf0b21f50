/** A value now, or a promise of one where waiting cannot be avoided. */
export type Eventually<T> = T | Promise<T>;

/** Goes on at once with a value, and later with a promise, so that nothing waits without need. */
export function after<T, R>(value: Eventually<T>, next: (value: T) => R): Eventually<Awaited<R>> {
  const result = isThenable(value)
    ? Promise.resolve(value as Promise<T>).then(next)
    : next(value as T);
  return result as Eventually<Awaited<R>>;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  const canHaveMembers = typeof value === 'object' || typeof value === 'function';
  return canHaveMembers && typeof (value as PromiseLike<unknown> | null)?.then === 'function';
}

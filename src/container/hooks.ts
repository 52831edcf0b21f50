import type { BindToFluentSyntax, ResolutionContext } from 'inversify';

export type Activation = (context: ResolutionContext, instance: unknown) => unknown;

/**
 * inversify cannot tell that two injections belong to one HTTP request, so it would activate a
 * request or session service for each of them.
 */
export function oncePerInstance(activate: Activation, applies: () => boolean): Activation {
  const activated = new WeakMap<object, unknown>();
  return (context, instance) => {
    if (!applies() || typeof instance !== 'object' || instance === null) {
      return activate(context, instance);
    }
    if (!activated.has(instance)) activated.set(instance, activate(context, instance));
    return activated.get(instance);
  };
}

/** Shows every call of a fluent chain to `observe`, which gives the arguments to pass on. */
export function observeChain<T extends object>(
  link: T,
  observe: (method: PropertyKey, args: unknown[]) => unknown[],
): T {
  return new Proxy(link, {
    get(target, method) {
      const member: unknown = Reflect.get(target, method);
      if (typeof member !== 'function') return member;
      return (...args: unknown[]): unknown => {
        const next: unknown = Reflect.apply(member, target, observe(method, args));
        return method === 'getIdentifier' ? next : observeChain(next as object, observe);
      };
    },
  });
}

/** Calls `onRequestScope` when what inversify itself would build is given `inRequestScope()`. */
export function watchRequestScope<T>(
  syntax: BindToFluentSyntax<T>,
  onRequestScope: () => void,
): void {
  const observe = (method: PropertyKey, args: unknown[]): unknown[] => {
    if (method === 'inRequestScope') onRequestScope();
    return args;
  };
  for (const name of ['to', 'toDynamicValue', 'toResolvedValue'] as const) {
    const bind = syntax[name].bind(syntax) as (...args: unknown[]) => object;
    const watching = (...args: unknown[]): object => observeChain(bind(...args), observe);
    Object.assign(syntax, { [name]: watching });
  }
}

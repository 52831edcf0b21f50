import type * as Inversify from 'inversify';
import type { Eventually } from '../http/eventually.js';

export type Unbound = Inversify.ServiceIdentifier | Inversify.BindingIdentifier;

interface Watcher {
  /** Without an identifier, all bindings are gone. */
  unbound(identifier?: Unbound): Eventually<void>;
  boundInModule<T>(
    id: Inversify.ServiceIdentifier,
    syntax: Inversify.BindToFluentSyntax<T>,
  ): Inversify.BindToFluentSyntax<T>;
}

/** Tells the watcher of every way in which a binding can leave the container, and of modules. */
export function watchUnbinding(container: Inversify.Container, watcher: Watcher): void {
  const original = Object.getPrototypeOf(container) as Inversify.Container;

  function tellAtOnce(identifier?: Unbound): void {
    if (!(watcher.unbound(identifier) instanceof Promise)) return;
    throw new Error(
      'A @preDestroy method is asynchronous. Use unbindAsync, rebindAsync or unbindAllAsync.',
    );
  }

  container.unbind = (identifier) => {
    original.unbind.call(container, identifier);
    tellAtOnce(identifier);
  };
  container.unbindAsync = async (identifier) => {
    await original.unbindAsync.call(container, identifier);
    await watcher.unbound(identifier);
  };
  container.unbindAll = () => {
    original.unbindAll.call(container);
    tellAtOnce();
  };
  container.unbindAllAsync = async () => {
    await original.unbindAllAsync.call(container);
    await watcher.unbound();
  };
  Object.assign(container, rebinding(container, container));

  function watched(module: Inversify.ContainerModule): Inversify.ContainerModule {
    const { unbind, unbindAsync } = container;
    const load: typeof module.load = (options) => {
      const bind: typeof options.bind = (id) => watcher.boundInModule(id, options.bind(id));
      const own = { bind, unbind, unbindAsync, ...rebinding(container, { bind }) };
      return module.load({ ...options, ...own });
    };
    return { id: module.id, load } as Inversify.ContainerModule;
  }
  container.load = (...modules) => original.load.apply(container, modules.map(watched));
  container.loadAsync = (...modules) => original.loadAsync.apply(container, modules.map(watched));
}

function rebinding(
  container: Inversify.Container,
  binder: Pick<Inversify.Container, 'bind'>,
): Pick<Inversify.Container, 'rebind' | 'rebindAsync'> {
  return {
    rebind(id) {
      container.unbind(id);
      return binder.bind(id);
    },
    async rebindAsync(id) {
      await container.unbindAsync(id);
      return binder.bind(id);
    },
  };
}

import { createRequire } from 'node:module';
import type * as Inversify from 'inversify';
import type { ServiceScope } from '../decorators/services.js';
import type { Eventually } from '../http/eventually.js';
import type { Class } from '../model/classes.js';
import { declaredScopeOf, isService, type Recipe, type ServiceDependency } from './recipe.js';

type Id = Inversify.ServiceIdentifier;

/** A class behind an identifier, and how long its instances live. */
export interface ClassBinding {
  readonly type: Class;
  scope: ServiceScope;
}

/**
 * An application's inversify container. inversify finds what each dependency is bound to, and
 * leaves the building of classes to `provide`: by itself it knows neither HTTP requests nor
 * `@Setting`, and hands `undefined` to an inherited constructor.
 */
export class Bindings {
  readonly #provide: (binding: ClassBinding) => Eventually<object>;
  readonly #classes = new Map<unknown, ClassBinding[]>();
  #container: Inversify.Container | undefined;

  constructor(provide: (binding: ClassBinding) => Eventually<object>) {
    this.#provide = provide;
  }

  /** Loaded on first use, because an application without services can start without it. */
  get container(): Inversify.Container {
    return (this.#container ??= this.#createContainer());
  }

  get all(): ClassBinding[] {
    return [...this.#classes.values()].flat();
  }

  /** Empty for a value or a factory. */
  classesOf(id: unknown): readonly ClassBinding[] {
    return this.#classes.get(id) ?? [];
  }

  has(id: unknown, options?: Inversify.IsBoundOptions): boolean {
    return this.#container?.isBound(id as Id, options) ?? false;
  }

  /** Binds a class with `@Service()` or `@injectable()` to itself, unless the user has bound it. */
  adopt(id: unknown): void {
    if (!isService(id) || this.has(id)) return;
    const type = id as Class;
    const binding = { type, scope: declaredScopeOf(type) ?? 'singleton' };
    this.#bindClass(id as Id, this.container.bind(id as Id), binding).whenDefault();
  }

  /** A function that resolves the recipe's services, without a promise unless one is needed. */
  resolverFor({ type, services }: Recipe): () => Eventually<unknown[]> {
    if (services.length === 0) return () => [];
    for (const { id } of services) this.adopt(id);
    const id = Symbol(type.name);
    let resolved: unknown[] | undefined;
    const wanted = services.map(injectOptionsOf) as never;
    this.container.bind(id).toResolvedValue((...values: unknown[]) => (resolved = values), wanted);
    return () => {
      resolved = undefined;
      const pending = this.container.getAsync<unknown[]>(id);
      return resolved ?? pending;
    };
  }

  async close(): Promise<void> {
    await this.#container?.unbindAllAsync();
  }

  #createContainer(): Inversify.Container {
    const { Container } = createRequire(import.meta.url)('inversify') as typeof Inversify;
    const container = new Container();
    const bind = container.bind.bind(container);
    container.bind = (id) => this.#takeOverClasses(id, bind(id));
    container.rebind = (id) => {
      container.unbind(id);
      this.#classes.delete(id);
      return container.bind(id);
    };
    return container;
  }

  #takeOverClasses<T>(id: Id, syntax: Inversify.BindToFluentSyntax<T>): typeof syntax {
    syntax.to = (target) => {
      const type = target as Class;
      return this.#bindClass(id, syntax, { type, scope: declaredScopeOf(type) ?? 'transient' });
    };
    return syntax;
  }

  #bindClass<T>(
    id: Id,
    syntax: Inversify.BindToFluentSyntax<T>,
    binding: ClassBinding,
  ): Inversify.BindInWhenOnFluentSyntax<T> {
    this.#classes.set(id, [...this.classesOf(id), binding]);
    const bound = syntax.toDynamicValue(() => this.#provide(binding) as T);
    for (const [method, scope] of scopeMethods) {
      const setScope = bound[method].bind(bound);
      bound[method] = () => {
        binding.scope = scope;
        return setScope();
      };
    }
    return bound;
  }
}

const scopeMethods = [
  ['inSingletonScope', 'singleton'],
  ['inTransientScope', 'transient'],
  ['inRequestScope', 'request'],
] as const;

function injectOptionsOf({ id, optional, isMultiple, name, tags }: ServiceDependency): object {
  return { serviceIdentifier: id ?? Object, optional, isMultiple, name, tags };
}

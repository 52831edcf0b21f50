import type * as Inversify from 'inversify';
import type { ServiceScope } from '../decorators/services.js';
import type { Eventually } from '../http/eventually.js';
import type { Class } from '../model/classes.js';
import { loadInversify } from '../packages.cjs';
import { observeChain, oncePerInstance, watchRequestScope, type Activation } from './hooks.js';
import { declaredScopeOf, isService, type ServiceDependency } from './recipe.js';
import { watchUnbinding, type Unbound } from './unbinding.js';

type Id = Inversify.ServiceIdentifier;

/** A class behind an identifier, and how long its instances live. */
export interface ClassBinding {
  readonly type: Class;
  scope: ServiceScope;
}

interface Entry extends ClassBinding {
  type: Class;
  readonly identifier: Inversify.BindingIdentifier;
  readonly syntax: Inversify.BindInFluentSyntax<unknown>;
}

interface Builder {
  provide(binding: ClassBinding): Eventually<object>;
  /** Destroys the singletons of classes to which nothing is bound any more. */
  retire(types: readonly Class[]): Eventually<void>;
}

const scopeMethods = new Map<PropertyKey, ServiceScope>([
  ['inSingletonScope', 'singleton'],
  ['inTransientScope', 'transient'],
  ['inRequestScope', 'request'],
]);

/**
 * An application's inversify container. inversify finds what each dependency is bound to, and
 * leaves the building of classes to the builder: by itself it knows neither HTTP requests nor
 * `@Setting`, and hands `undefined` to an inherited constructor.
 */
export class Bindings {
  /** Every identifier that has been bound. */
  readonly ids = new Set<unknown>();
  /** The classes that lost a binding to `unbind` or `rebind`. */
  readonly displaced = new Set<Class>();
  /** What inversify builds by itself under `inRequestScope()`, which it reads in its own way. */
  readonly requestScopedByInversify = new Set<unknown>();
  readonly #builder: Builder;
  readonly #resolvers = new Map<readonly ServiceDependency[], () => Eventually<unknown[]>>();
  readonly #adopted = new Set<unknown>();
  readonly #deactivated = new Set<unknown>();
  readonly #aliases = new Map<unknown, unknown>();
  #classes = new Map<unknown, readonly Entry[]>();
  #container: Inversify.Container | undefined;

  constructor(builder: Builder) {
    this.#builder = builder;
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
    const own = this.#classes.get(id) ?? [];
    return this.#aliases.has(id) ? [...own, ...this.classesOf(this.#aliases.get(id))] : own;
  }

  has(id: unknown, options?: Inversify.IsBoundOptions): boolean {
    return this.#container?.isBound(id as Id, options) ?? false;
  }

  /** Binds a class with `@Service()` or `@injectable()` to itself, unless the user has bound it. */
  adopt(id: unknown): void {
    if (!isService(id) || this.has(id)) return;
    const type = id as Class;
    const syntax = this.container.bind(id as Id);
    this.#bindClass(id, syntax, type, declaredScopeOf(type) ?? 'singleton').whenDefault();
    this.#adopted.add(id);
  }

  isBoundByUser(id: unknown): boolean {
    return this.has(id) && !this.#adopted.has(id);
  }

  async replace(id: Class, type: Class): Promise<void> {
    const scope = scopeInPlaceOf(this.classesOf(id)[0]?.scope ?? declaredScopeOf(id), type);
    if (this.ids.has(id) || this.has(id)) await this.container.unbindAsync(id as Id);
    this.#bindClass(id, this.container.bind(id as Id), type, scope);
    this.displaced.delete(type);
  }

  /** With `bind(Mailer).to(Smtp)`, what stands in for `Smtp` is the `Mailer` too. */
  redirect(replacementOf: (type: Class) => Class | undefined): void {
    for (const [id, entries] of this.#classes) {
      for (const entry of entries.filter(({ type }) => type !== id)) {
        const type = replacementOf(entry.type);
        if (!type) continue;
        entry.type = type;
        entry.scope = scopeInPlaceOf(entry.scope, type);
        if (entry.scope !== 'singleton') entry.syntax.inTransientScope();
      }
    }
  }

  /** Gives no promise unless one is needed. Pass the same list each time: its plan is kept. */
  resolve(services: readonly ServiceDependency[]): Eventually<unknown[]> {
    if (services.length === 0) return [];
    return (this.#resolvers.get(services) ?? this.#createResolver(services))();
  }

  /** Runs the `onDeactivation` hooks of a singleton, which come before its `@preDestroy`. */
  async deactivate(type: Class): Promise<void> {
    for (const id of this.#deactivated) {
      for (const entry of this.#classes.get(id) ?? []) {
        if (entry.type === type) await this.container.unbindAsync(entry.identifier);
      }
    }
  }

  async close(): Promise<void> {
    await this.#container?.unbindAllAsync();
  }

  #createResolver(services: readonly ServiceDependency[]): () => Eventually<unknown[]> {
    for (const { id } of services) this.adopt(id);
    const id = Symbol('dependencies');
    let resolved: unknown[] | undefined;
    const wanted = services.map(injectOptionsOf) as never;
    this.container.bind(id).toResolvedValue((...values: unknown[]) => (resolved = values), wanted);
    const resolver = (): Eventually<unknown[]> => {
      resolved = undefined;
      const pending = this.container.getAsync<unknown[]>(id);
      return resolved ?? pending;
    };
    this.#resolvers.set(services, resolver);
    return resolver;
  }

  #createContainer(): Inversify.Container {
    const { Container } = loadInversify();
    const container = new Container();
    const { bind, onActivation, onDeactivation, snapshot, restore } = Container.prototype;
    container.bind = <T>(id: Inversify.ServiceIdentifier<T>) => {
      this.ids.add(id);
      return this.#takeOver(id, bind.call(container, id) as Inversify.BindToFluentSyntax<T>, false);
    };
    container.onActivation = (id, activate) => {
      const applies = (): boolean => this.classesOf(id).some(endsWithRequest);
      onActivation.call(container, id, oncePerInstance(activate as Activation, applies));
    };
    container.onDeactivation = (id, deactivate) => {
      this.#deactivated.add(id);
      onDeactivation.call(container, id, deactivate as Inversify.BindingDeactivation);
    };
    const snapshots: Map<unknown, readonly Entry[]>[] = [];
    container.snapshot = () => {
      snapshot.call(container);
      snapshots.push(new Map(this.#classes));
    };
    container.restore = () => {
      restore.call(container);
      this.#classes = snapshots.pop() ?? this.#classes;
      this.#resolvers.clear();
    };
    watchUnbinding(container, {
      unbound: (identifier) => this.#forget(identifier),
      boundInModule: (id, syntax) => this.#takeOver(id, syntax, true),
    });
    return container;
  }

  #forget(unbound: Unbound | undefined): Eventually<void> {
    if (unbound === undefined) {
      this.#resolvers.clear();
      this.#aliases.clear();
    }
    this.#aliases.delete(unbound);
    const removed: Class[] = [];
    for (const [id, entries] of this.#classes) {
      const isGone = ({ identifier }: Entry): boolean =>
        unbound === undefined ||
        (typeof unbound === 'object' ? unbound.id === identifier.id : unbound === id);
      const kept = entries.filter((entry) => !isGone(entry));
      removed.push(...entries.filter(isGone).map(({ type }) => type));
      this.#classes.set(id, kept);
    }
    for (const type of removed) this.displaced.add(type);
    const inUse = new Set(this.all.map(({ type }) => type));
    return this.#builder.retire(removed.filter((type) => !inUse.has(type)));
  }

  /** In a `ContainerModule`, inversify builds all but the services that it would wrongly share. */
  #takeOver<T>(
    id: Id,
    syntax: Inversify.BindToFluentSyntax<T>,
    isInModule: boolean,
  ): typeof syntax {
    const own = { toDynamicValue: syntax.toDynamicValue.bind(syntax) };
    watchRequestScope(syntax, () => this.requestScopedByInversify.add(id));
    const [to, toService] = [syntax.to.bind(syntax), syntax.toService.bind(syntax)];
    syntax.to = (target) => {
      const type = target as Class;
      const scope = declaredScopeOf(type) ?? 'transient';
      if (isInModule && !endsWithRequest({ scope })) return to(target);
      return this.#bindClass(id, own, type, scope);
    };
    syntax.toService = (target) => {
      this.#aliases.set(id, target);
      toService(target);
    };
    return syntax;
  }

  #bindClass<T>(
    id: unknown,
    syntax: Pick<Inversify.BindToFluentSyntax<T>, 'toDynamicValue'>,
    type: Class,
    scope: ServiceScope,
  ): Inversify.BindInWhenOnFluentSyntax<T> {
    const bound = syntax.toDynamicValue(() => this.#builder.provide(entry) as T);
    // inversify activates once, and deactivates at all, only what it knows to be a singleton.
    if (scope === 'singleton') bound.inSingletonScope();
    const entry: Entry = { type, scope, identifier: bound.getIdentifier(), syntax: bound };
    this.#classes.set(id, [...(this.#classes.get(id) ?? []), entry]);

    return observeChain(bound, (method, args) => {
      entry.scope = scopeMethods.get(method) ?? entry.scope;
      if (method === 'onDeactivation') this.#deactivated.add(id);
      if (method !== 'onActivation') return args;
      return [oncePerInstance(args[0] as Activation, () => endsWithRequest(entry))];
    });
  }
}

/** What was one visitor's or one request's is never shared by all, whatever the new class says. */
function scopeInPlaceOf(former: ServiceScope | undefined, type: Class): ServiceScope {
  const stated = declaredScopeOf(type);
  const wouldShare = stated === 'singleton' && former && endsWithRequest({ scope: former });
  return wouldShare ? former : (stated ?? former ?? 'singleton');
}

export function endsWithRequest({ scope }: Pick<ClassBinding, 'scope'>): boolean {
  return scope === 'request' || scope === 'session';
}

function injectOptionsOf({ id, optional, isMultiple, name, tags }: ServiceDependency): object {
  return { serviceIdentifier: id ?? Object, optional, isMultiple, name, tags };
}

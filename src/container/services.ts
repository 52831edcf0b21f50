import type { Container, Newable } from 'inversify';
import { originOfClass } from '../decorators/declarations.js';
import type { Eventually } from '../http/eventually.js';
import type { RequestContext } from '../http/exchange.js';
import { isClass, type Class } from '../model/classes.js';
import type { Model } from '../model/model.js';
import { optionOrigin, type Origin } from '../model/origin.js';
import { messageOf, StartupError, type Problems } from '../model/problems.js';
import { endsWithRequest, type ClassBinding } from './bindings.js';
import { DependencyCheck, describeId, pathToRequestScope } from './check.js';
import { andThen, Instances } from './instances.js';
import { dependencyOn, recipeOf } from './recipe.js';
import { Swaps } from './swaps.js';
import { checkBoundCopies } from './twins.js';

export interface Need {
  readonly type: Class;
  readonly origin: Origin;
  /** It outlives a request, so it cannot take request or session services. */
  readonly longLived?: boolean;
  /** Requests call it, so one that takes request services is built for each, as a handler is. */
  readonly isForRequest?: boolean;
}

/** One application's services: what is bound, whether it fits together, and its instances. */
export class Services {
  readonly #instances = new Instances();
  readonly #bindings = this.#instances.bindings;
  readonly swaps: Swaps;
  #known: readonly Class[] = [];
  readonly #builtPerRequest = new Set<Class>();

  private constructor(private readonly isTest: boolean) {
    this.swaps = new Swaps(this.#bindings, isTest);
  }

  static async create(
    classes: readonly Class[],
    bind: ((container: Container) => void | Promise<void>) | undefined,
    isTest: boolean,
    problems: Problems,
  ): Promise<Services> {
    const services = new Services(isTest);
    services.#known = classes;
    try {
      await bind?.(services.container);
    } catch (error) {
      problems.add('init-failed', optionOrigin('bind'), `It threw: ${messageOf(error)}`);
    }
    for (const id of services.#bindings.requestScopedByInversify) {
      const message = `A factory or a ContainerModule binds ${describeId(id)}, and there inRequestScope() does not mean an HTTP request: a handler keeps the first value that it gets. Bind a class with @Service({ scope: 'request' }).`;
      problems.add('no-effect', optionOrigin('bind'), message);
    }
    const bound = [...services.#bindings.ids];
    for (const type of classes) services.#bindings.adopt(type);
    if (bound.length > 0) checkBoundCopies(bound, services.reachedFrom(classes), problems);
    return services;
  }

  get container(): Container {
    return this.#bindings.container;
  }

  /** Every class that is known, bound or asked for. */
  get classes(): Set<Class> {
    const bound = [...this.#bindings.ids, ...this.#bindings.displaced].filter(isClass);
    return this.reachedFrom([...this.#known, ...bound]);
  }

  get settingNames(): string[] {
    return [...this.classes].flatMap((type) => recipeOf(type).settings.map(({ name }) => name));
  }

  /** Builds nothing. */
  check(needs: readonly Need[], parameters: Model['parameters'], problems: Problems): void {
    const check = new DependencyCheck(this.#bindings, parameters, problems);
    for (const need of needs) {
      const binding = this.#bindingOf(need.type);
      if (!binding) continue;
      check.visit(binding.type);
      if (need.isForRequest && pathToRequestScope(binding.type, this.#bindings)) {
        this.#builtPerRequest.add(binding.type);
      }
      if (!need.longLived) continue;
      check.forbidRequestScope(binding.type);
      if (endsWithRequest(binding)) {
        const message =
          `${binding.type.name} lives as long as the application here, so it cannot have ` +
          `${binding.scope} scope. Remove the scope.`;
        problems.add('scope-mismatch', need.origin, message);
      }
    }
    for (const { type } of this.#bindings.all) {
      if (!this.#isDisplaced(type)) check.visit(type);
    }
    for (const { type } of this.#singletons()) check.forbidRequestScope(type);
    this.#checkSessionNames(problems);
  }

  /** Builds the singleton services. Instances built from now on see these parameters. */
  async start(parameters: Model['parameters'], problems: Problems): Promise<void> {
    this.#instances.parameters = parameters;
    for (const binding of this.#singletons()) {
      if (this.#isDisplaced(binding.type)) continue;
      try {
        await this.#instances.provide(binding, undefined);
      } catch (error) {
        // The failure may be that of a dependency, which names itself.
        const [failure] = error instanceof StartupError ? error.problems : [];
        const message = failure?.message ?? `A dependency threw: ${messageOf(error)}`;
        const failed = this.#bindings.all.find(({ type }) => type.name === failure?.place);
        const origin =
          failure && !failed ? { member: failure.place } : originOfClass((failed ?? binding).type);
        problems.add('init-failed', origin, message);
      }
    }
  }

  /** How a handler class gets its instance: the one built now, or one for each request. */
  async provider(type: Class): Promise<(ctx: RequestContext) => Eventually<object>> {
    const binding = this.#bindingOf(type);
    if (binding && binding.scope !== 'singleton') {
      const wanted = [dependencyOn(type)];
      return (ctx) => andThen(this.#instances.resolve(wanted, ctx), ([found]) => found as object);
    }
    if (binding && pathToRequestScope(binding.type, this.#bindings)) {
      const perRequest: ClassBinding = { type: binding.type, scope: 'request' };
      return (ctx) => this.#instances.provide(perRequest, ctx);
    }
    const instance = await this.get(type);
    return () => instance;
  }

  /** Always a new instance. With a context it ends with that request. */
  build(type: Class, ctx?: RequestContext): Eventually<object> {
    return this.#instances.build(type, ctx);
  }

  /** As `build`, but of what stands in for the class. Only a test's value does, as all share it. */
  builderOfBound(type: Class): (ctx?: RequestContext) => Eventually<object> {
    const [binding] = this.#bindings.classesOf(type);
    if (binding || !this.isTest || !this.#bindings.has(type)) {
      return (ctx) => this.build(binding?.type ?? type, ctx);
    }
    return () => this.get(type);
  }

  /** The shared instance of a long-lived class. */
  async get(type: Class): Promise<object> {
    const binding = this.#bindingOf(type);
    if (!binding || (binding.scope === 'singleton' && this.#bindings.has(type))) {
      return this.container.getAsync(type as Newable<object>);
    }
    return this.#instances.provide({ type: binding.type, scope: 'singleton' }, undefined);
  }

  /** Keeps an instance in the session, under a name that no service's class can have. */
  attach(ctx: RequestContext, variable: string, instance: object): void {
    this.#instances.attach(ctx, `var.${variable}`, instance);
  }

  release(ctx: RequestContext): Eventually<void> {
    return this.#instances.release(ctx);
  }

  close(): Promise<void> {
    return this.#instances.close();
  }

  /** These classes, and all that they ask for or are given. */
  reachedFrom(classes: readonly Class[]): Set<Class> {
    const reached = new Set(classes);
    for (const type of reached) {
      const ids = recipeOf(type).services.map(({ id }) => id);
      const given = [type, ...ids].flatMap((id) => this.#bindings.classesOf(id));
      for (const id of ids.filter(isClass)) reached.add(id);
      for (const binding of given) reached.add(binding.type);
    }
    return reached;
  }

  /** Nothing where the user has bound the class to a value or a factory. */
  #bindingOf(type: Class): ClassBinding | undefined {
    this.#bindings.adopt(type);
    if (this.#bindings.has(type)) return this.#bindings.classesOf(type)[0];
    return { type, scope: 'singleton' };
  }

  /** It was swapped for another class, so it is built only if something still asks for it. */
  #isDisplaced(type: Class): boolean {
    if (!this.#bindings.displaced.has(type)) return false;
    const own = this.#bindings.classesOf(type);
    return this.#bindings.all.every((binding) => binding.type !== type || own.includes(binding));
  }

  #singletons(): ClassBinding[] {
    return this.#withScope('singleton').filter(({ type }) => !this.#builtPerRequest.has(type));
  }

  #withScope(scope: ClassBinding['scope']): ClassBinding[] {
    return this.#bindings.all.filter((binding) => binding.scope === scope);
  }

  #checkSessionNames(problems: Problems): void {
    const byName = new Map<string, Class>();
    for (const { type } of this.#withScope('session')) {
      if ((byName.get(type.name) ?? type) !== type) {
        const message =
          `Two session services are named ${type.name}, and a session stores each under its ` +
          'name. Rename one.';
        problems.add('ambiguous-class', originOfClass(type), message);
      }
      byName.set(type.name, type);
    }
  }
}

import type { Eventually } from '../http/eventually.js';
import type { Exchange, RequestContext } from '../http/exchange.js';
import type { Class } from '../model/classes.js';
import type { Model } from '../model/model.js';
import { placeOf } from '../model/origin.js';
import { messageOf, StartupError } from '../model/problems.js';
import { Bindings, type ClassBinding } from './bindings.js';
import { recipeOf, type Recipe, type ServiceDependency } from './recipe.js';
import { settingValue } from './settings.js';

type Destructor = () => Promise<void>;
type Members = Record<PropertyKey, unknown>;

/** Builds instances, keeps each for as long as its scope lasts, and destroys it. */
export class Instances {
  readonly bindings = new Bindings({
    provide: (binding) => this.provide(binding, this.#request),
    retire: (types) => this.#retire(types),
  });
  parameters: Model['parameters'] = new Map();

  readonly #singletons = new Map<Class, Eventually<object>>();
  readonly #injected = new WeakMap<object, readonly unknown[]>();
  readonly #destroyed = new WeakSet<object>();
  readonly #destructors: Destructor[] = [];
  readonly #requestDestructors = new WeakMap<Exchange, Destructor[]>();
  /** Set only while inversify walks the dependencies, which it does without ever waiting. */
  #request: RequestContext | undefined;
  #isClosing = false;

  provide({ type, scope }: ClassBinding, ctx: RequestContext | undefined): Eventually<object> {
    if (scope === 'transient') return this.build(type, ctx);
    if (scope === 'singleton') {
      return once(this.#singletons, type, () => this.#buildSingleton(type));
    }
    if (!ctx) throw new Error(`${type.name} has ${scope} scope, so only a request can use it.`);
    return once((ctx.exchange.instances ??= new Map()), type, () =>
      andThen(this.build(type, ctx), (instance) => {
        if (scope === 'session') this.attach(ctx, type.name, instance);
        return instance;
      }),
    );
  }

  /** With a context the instance ends with that request, and otherwise with the application. */
  build(type: Class, ctx?: RequestContext): Eventually<object> {
    const recipe = recipeOf(type);
    return andThen(this.resolve(recipe.services, ctx), (services) => {
      if (ctx) return this.#construct(recipe, services, ctx);
      return explainingFailure(type, () => this.#construct(recipe, services, ctx));
    });
  }

  attach(ctx: RequestContext, name: string, instance: object): void {
    ctx.openSession().attach(name, instance, new Set(this.#injected.get(instance)));
  }

  release({ exchange }: RequestContext): Eventually<void> {
    const destroy = (): Eventually<void> => {
      const destructors = this.#requestDestructors.get(exchange);
      return destructors && runInReverse(destructors);
    };
    const unfinished = [...(exchange.instances?.values() ?? [])].filter(isPromise);
    return unfinished.length > 0 ? Promise.allSettled(unfinished).then(destroy) : destroy();
  }

  close(): Promise<void> {
    this.#isClosing = true;
    this.#destructors.unshift(() => this.bindings.close());
    return runInReverse(this.#destructors);
  }

  /** Through inversify, and so with its activation hooks. */
  resolve(services: readonly ServiceDependency[], ctx?: RequestContext): Eventually<unknown[]> {
    const outer = this.#request;
    this.#request = ctx;
    try {
      return this.bindings.resolve(services);
    } finally {
      this.#request = outer;
    }
  }

  #buildSingleton(type: Class): Eventually<object> {
    return andThen(this.build(type), (instance) => {
      this.#destructors.push(() => this.bindings.deactivate(type));
      return instance;
    });
  }

  #retire(types: readonly Class[]): Eventually<void> {
    let done: Eventually<void> = undefined;
    for (const type of [...this.#singletons.keys()].reverse()) {
      const instance = this.#singletons.get(type);
      if (!instance || !types.includes(type) || this.#isClosing) continue;
      this.#singletons.delete(type);
      done = andThen(done, () => andThen(instance, (built) => this.#destroy(built, type)));
    }
    return done;
  }

  #destroy(instance: object, type: Class): Eventually<void> {
    if (this.#destroyed.has(instance)) return;
    this.#destroyed.add(instance);
    return callInTurn(instance, recipeOf(type).preDestroy);
  }

  #construct(recipe: Recipe, services: unknown[], ctx?: RequestContext): Eventually<object> {
    const args: unknown[] = [];
    const properties: Members = {};
    recipe.services.forEach(({ slot }, index) => {
      if (typeof slot === 'number') args[slot] = services[index];
      else if (services[index] !== undefined) properties[slot.property] = services[index];
    });
    for (const setting of recipe.settings) {
      args[setting.slot] = settingValue(setting, this.parameters);
    }
    const instance = Object.assign(Reflect.construct(recipe.type, args) as object, properties);
    if (ctx) this.#injected.set(instance, [...args, ...services]);

    return andThen(callInTurn(instance, recipe.postConstruct), () => {
      if (recipe.preDestroy.length > 0) {
        this.#destructorsOf(ctx).push(async () => this.#destroy(instance, recipe.type));
      }
      return instance;
    });
  }

  #destructorsOf(ctx: RequestContext | undefined): Destructor[] {
    if (!ctx) return this.#destructors;
    // The kernel releases only the requests that have instances.
    ctx.exchange.instances ??= new Map();
    const destructors = this.#requestDestructors.get(ctx.exchange) ?? [];
    this.#requestDestructors.set(ctx.exchange, destructors);
    return destructors;
  }
}

function once(
  cache: Map<Class | string, Eventually<object>>,
  type: Class,
  build: () => Eventually<object>,
): Eventually<object> {
  const known = cache.get(type);
  if (known) return known;
  const instance = andThen(build(), (built) => {
    cache.set(type, built);
    return built;
  });
  cache.set(type, instance);
  return instance;
}

function explainingFailure(type: Class, build: () => Eventually<object>): Eventually<object> {
  const fail = (cause: unknown): never => {
    const message = `Its constructor or @postConstruct method threw: ${messageOf(cause)}`;
    const place = placeOf({ member: type.name });
    throw new StartupError([{ code: 'init-failed', message, place }], { cause });
  };
  try {
    const instance = build();
    return isPromise(instance) ? instance.catch(fail) : instance;
  } catch (error) {
    return fail(error);
  }
}

function callInTurn(instance: object, methods: readonly (string | symbol)[]): Eventually<void> {
  let done: Eventually<unknown>;
  for (const method of methods) {
    done = andThen(done, () => ((instance as Members)[method] as () => unknown).call(instance));
  }
  return andThen(done, () => undefined);
}

/** Dependants end before what they depend on, and one that fails stops no other. */
async function runInReverse(destructors: Destructor[]): Promise<void> {
  const errors: unknown[] = [];
  for (const destroy of destructors.splice(0).reverse()) {
    await destroy().catch((error: unknown) => errors.push(error));
  }
  if (errors.length === 1) throw errors[0];
  if (errors.length > 1) throw new AggregateError(errors, errors.map(messageOf).join('; '));
}

function isPromise<T>(value: Eventually<T>): value is Promise<T> {
  return value instanceof Promise;
}

export function andThen<T, U>(
  value: Eventually<T>,
  next: (value: T) => Eventually<U>,
): Eventually<U> {
  return isPromise(value) ? value.then(next) : next(value);
}

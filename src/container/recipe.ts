import { scopeOf, settingsOf, type ServiceScope } from '../decorators/services.js';
import { withWrapped } from '../decorators/wrappers.js';
import { isClass, lineageOf, type Class } from '../model/classes.js';
import { decorationsOf, isInjectable, type Injection } from './inversify-metadata.js';

export interface ServiceDependency extends Injection {
  /** A constructor parameter by its index, or a property. */
  readonly slot: number | { readonly property: string | symbol };
}

export interface SettingDependency {
  readonly slot: number;
  readonly name: string;
  readonly type: unknown;
  readonly optional: boolean;
}

/** How to build a class, with all that it inherits. */
export interface Recipe {
  readonly type: Class;
  /** The class whose constructor runs: this one or an ancestor. */
  readonly owner: Class;
  /** The constructor has parameters of which nothing is known. */
  readonly lacksMetadata: boolean;
  readonly services: readonly ServiceDependency[];
  readonly settings: readonly SettingDependency[];
  readonly postConstruct: readonly (string | symbol)[];
  readonly preDestroy: readonly (string | symbol)[];
}

const byType: Injection = { optional: false, isMultiple: false, isUnmanaged: false, tags: [] };
/** One that takes only `...args` hands them to its base. */
const ownConstructor = /(?<![.\w])constructor\s*\((?!\s*\.\.\.)/;
const recipes = new WeakMap<Class, Recipe>();

export function isService(value: unknown): boolean {
  if (typeof value !== 'function') return false;
  return withWrapped(value as Class).some((type) => scopeOf(type) ?? isInjectable(type));
}

/** The scope that `@Service()` or `@injectable(scope)` states. */
export function declaredScopeOf(type: Class): ServiceScope | undefined {
  return withWrapped(type)
    .map((link) => scopeOf(link) ?? decorationsOf(link).scope)
    .find(Boolean);
}

/** What a constructor would ask for with one parameter of this type. */
export function dependencyOn(id: unknown): ServiceDependency {
  return { ...byType, slot: 0, id };
}

export function recipeOf(type: Class): Recipe {
  const recipe = recipes.get(type) ?? readRecipe(type);
  recipes.set(type, recipe);
  return recipe;
}

function readRecipe(type: Class): Recipe {
  const lineage = lineageOf(type);
  const owner = lineage.find(declaresConstructor) ?? type;
  const { services, settings, lacksMetadata } = readConstructor(owner);
  const inherited = lineage.map(decorationsOf).reverse();

  for (const [property, injection] of new Map(inherited.flatMap((own) => own.properties))) {
    if (injection.isUnmanaged) continue;
    const id = injection.id ?? Reflect.getMetadata('design:type', type.prototype, property);
    services.push({ ...injection, slot: { property }, id });
  }
  const postConstruct = [...new Set(inherited.flatMap((own) => own.postConstruct))];
  const preDestroy = [...new Set(inherited.flatMap((own) => own.preDestroy))].reverse();
  return { type, owner, lacksMetadata, services, settings, postConstruct, preDestroy };
}

function readConstructor(owner: Class): {
  services: ServiceDependency[];
  settings: SettingDependency[];
  lacksMetadata: boolean;
} {
  const types = parameterTypesOf(owner);
  const injections = decorationsOf(owner).parameters;
  const names = settingsOf(owner);
  const count = Math.max(types?.length ?? owner.length, injections.length);
  const services: ServiceDependency[] = [];
  const settings: SettingDependency[] = [];
  let lacksMetadata = false;

  for (const slot of new Set([...Array(count).keys(), ...names.keys()])) {
    const injection = injections[slot] ?? byType;
    const name = names.get(slot);
    // A function's length stops at the first parameter with a default.
    const optional = injection.optional || slot >= owner.length;
    if (name !== undefined) {
      settings.push({ slot, name, type: types?.[slot], optional });
    } else if (injection.isUnmanaged) {
      continue;
    } else if (types || injection.id !== undefined) {
      const id = injection.id ?? types?.[slot];
      services.push({ ...injection, slot, id, optional });
    } else {
      lacksMetadata ||= !optional;
    }
  }
  return { services, settings, lacksMetadata };
}

function parameterTypesOf(type: Class): unknown[] | undefined {
  return Reflect.getOwnMetadata('design:paramtypes', type) as unknown[] | undefined;
}

/** Bases such as `EventEmitter` are plain functions, whose parameters are not dependencies. */
function declaresConstructor(type: Class): boolean {
  if (parameterTypesOf(type) || settingsOf(type).size > 0) return true;
  return isClass(type) && (type.length > 0 || ownConstructor.test(sourceOf(type)));
}

function sourceOf(value: unknown): string {
  return Function.prototype.toString.call(value);
}

import { originOfClass } from '../decorators/declarations.js';
import { warnOfDoubts } from '../decorators/misuse.js';
import { warnOfNestHooks } from '../decorators/nest-leftovers.js';
import { metadataCure } from '../decorators/read-handler.js';
import { ownDecorations } from '../decorators/records.js';
import type { Class } from '../model/classes.js';
import type { Model } from '../model/model.js';
import type { Problems } from '../model/problems.js';
import type { Bindings, ClassBinding } from './bindings.js';
import { isService, recipeOf, type Recipe, type ServiceDependency } from './recipe.js';
import { checkSettings } from './settings.js';

/** What TypeScript records for a type that does not exist at run time, or is no service. */
const erasedTypes = new Set<unknown>([Object, Function]);
const valueTypes = new Set<unknown>([String, Number, Boolean, BigInt]);

export const cycleCure =
  'Services cannot depend on each other in their constructors, even by a symbol. Move what they share ' +
  'into a new service that depends on none of them, or remove one from the constructor and pass ' +
  'it to the method that needs it, importing it with "import type".';

/** Walks dependencies without building anything, and reports what would go wrong. */
export class DependencyCheck {
  readonly #checked = new Set<Class>();

  constructor(
    private readonly bindings: Bindings,
    private readonly parameters: Model['parameters'],
    private readonly problems: Problems,
  ) {}

  visit(type: Class, above: readonly Class[] = []): void {
    const chain = [...above, type];
    if (above.includes(type)) return this.#reportCycle(type, chain.slice(above.indexOf(type)));
    if (this.#checked.has(type)) return;
    this.#checked.add(type);

    const recipe = recipeOf(type);
    if (recipe.lacksMetadata) this.#reportNoMetadata(recipe);
    checkSettings(recipe, this.parameters, this.problems);
    warnOfDoubts(type, this.problems);
    warnOfNestHooks(type, recipe, this.problems);
    for (const dependency of recipe.services) {
      const { id, name, tags, optional, isMultiple } = dependency;
      this.bindings.adopt(id);
      const isBound = id !== undefined && this.bindings.has(id, { name, tag: tags[0] });
      if (!isBound && !optional && !isMultiple) this.#reportMissing(dependency, type, chain);
      for (const binding of this.bindings.classesOf(id)) this.visit(binding.type, chain);
    }
  }

  /** For a class that outlives a request. */
  forbidRequestScope(type: Class): void {
    const path = pathToRequestScope(type, this.bindings);
    const last = path?.at(-1);
    if (!path || !last) return;
    const chain = describeChain([type, ...path.map((binding) => binding.type)]);
    this.problems.add(
      'scope-mismatch',
      originOfClass(type),
      `${type.name} lives as long as the application, but needs ${last.type.name}, which has ` +
        `${last.scope} scope (${chain}). Pass ${last.type.name} to its methods as an argument, ` +
        `or, if it is a service, give it @Service({ scope: '${last.scope}' }).`,
    );
  }

  #reportCycle(type: Class, cycle: readonly Class[]): void {
    this.problems.add(
      'circular-dependency',
      originOfClass(type),
      `These classes need each other: ${describeChain(cycle)}. ${cycleCure}`,
    );
  }

  #reportNoMetadata({ type, owner }: Recipe): void {
    const origin = originOfClass(type);
    if (isService(owner) || ownDecorations(owner)) {
      this.problems.add(
        'metadata-off',
        origin,
        `The types of ${owner.name}'s constructor parameters were not recorded. ${metadataCure}`,
      );
    } else {
      const orOwn = owner === type ? '' : `, or give ${type.name} a constructor of its own`;
      this.problems.add(
        'missing-decorator',
        origin,
        `${owner.name} has constructor parameters but no decorator, so their types are unknown. ` +
          `Add @Service() to ${owner.name}${orOwn}.`,
      );
    }
  }

  #reportMissing(dependency: ServiceDependency, type: Class, chain: readonly Class[]): void {
    const { slot, id } = dependency;
    const what =
      typeof slot === 'number'
        ? `Constructor parameter ${slot + 1}`
        : `The property ${String(slot.property)}`;
    const code = id === undefined ? 'circular-import' : 'missing-dependency';
    const message = `${what} of ${type.name} ${explainMissing(dependency, describeChain(chain))}`;
    this.problems.add(code, originOfClass(type), message);
  }
}

/** The dependencies that lead, through transient ones, to a request or session service. */
export function pathToRequestScope(
  type: Class,
  bindings: Bindings,
  seen = new Set<Class>(),
): ClassBinding[] | undefined {
  if (seen.has(type)) return undefined;
  seen.add(type);
  for (const binding of recipeOf(type).services.flatMap(({ id }) => bindings.classesOf(id))) {
    if (binding.scope === 'singleton') continue;
    if (binding.scope !== 'transient') return [binding];
    const rest = pathToRequestScope(binding.type, bindings, seen);
    if (rest) return [binding, ...rest];
  }
  return undefined;
}

function explainMissing({ id, name, tags }: ServiceDependency, chain: string): string {
  if (id === undefined) {
    return (
      `had no type yet when the class was defined (${chain} → ?), which happens when modules ` +
      `import each other. ${cycleCure}`
    );
  }
  if (erasedTypes.has(id)) {
    return (
      `has a type that does not exist at run time (${chain} → ?). If it is a class, import it ` +
      'without "type", take it out of any union, and see that its module does not import this ' +
      'one. If it is an interface, use an abstract class or @inject(aSymbol), and bind that in ' +
      'the option bind.'
    );
  }
  if (valueTypes.has(id)) {
    return (
      `is a ${describeId(id).toLowerCase()}, which is not a service (${chain} → ?). ` +
      "Mark it with @Setting('name') or @inject(aSymbol), or give it a default."
    );
  }
  const wanted = describeId(id);
  const qualifier = name ?? tags[0]?.key;
  const qualified = qualifier === undefined ? wanted : `${wanted} marked ${describeId(qualifier)}`;
  const decorate = typeof id === 'function' && !isService(id);
  return (
    `needs ${qualified}, which nothing provides (${chain} → ${wanted}). ` +
    (decorate ? `Add @Service() to ${wanted}, bind it` : 'Bind it') +
    ' in the option bind, or mark it @optional().'
  );
}

export function describeId(id: unknown): string {
  if (typeof id === 'function') return id.name;
  return typeof id === 'string' ? `"${id}"` : String(id);
}

function describeChain(chain: readonly Class[]): string {
  return chain.map((type) => type.name).join(' → ');
}

import { hasMethod, methodNamesOf, type Class, type KnownClass } from '../classes.js';
import type { Code } from '../code.js';
import { addTo } from '../groups.js';
import type { Convention, Handler } from '../handlers.js';
import { adviceOnJava } from '../java-libraries.js';
import type { Origin } from '../origin.js';
import type { Problems } from '../problems.js';
import { didYouMean } from '../suggest.js';

/** Finds the classes and methods that files name, and reports those that do not exist. */
export class ClassNames {
  readonly #byName = new Map<string, KnownClass[]>();
  readonly #handlers = new Map<KnownClass, Map<string, Handler>>();

  constructor(
    private readonly code: Code,
    private readonly problems: Problems,
  ) {
    for (const known of code.classes) addTo(this.#byName, known.name, known);
  }

  /** The namesakes whose folders fit the name's leading parts best. */
  candidates(
    dottedName: string,
    counts: (known: KnownClass) => boolean = () => true,
  ): KnownClass[] {
    const folders = dottedName.split('.');
    const namesakes = this.#byName.get(folders.pop() ?? '')?.filter(counts) ?? [];
    if (namesakes.length < 2) return namesakes;
    const best = Math.max(...namesakes.map((known) => folderFit(known, folders)));
    return namesakes.filter((known) => folderFit(known, folders) === best);
  }

  /** Whether a class of this name has the method, as its own or as a static one. */
  hasMethod(dottedName: string, method: string): boolean {
    return this.candidates(dottedName).some(
      (known) => hasMethod(known.type, method) || hasStaticMethod(known, method),
    );
  }

  of(type: Class | undefined): KnownClass | undefined {
    return this.code.classes.find((known) => known.type === type);
  }

  find(dottedName: string, origin: Origin): KnownClass | undefined {
    const found = this.candidates(dottedName);
    if (found.length === 1) return found[0];
    if (found.length === 0) {
      const suggestion = didYouMean(simpleName(dottedName), this.#byName.keys());
      const message = `There is no class "${dottedName}".${suggestion} A class must be exported from a scanned folder, or given in the option classes.`;
      this.problems.add('unknown-class', origin, adviceOnJava(dottedName) ?? message);
    } else {
      this.reportAmbiguous(dottedName, found, origin);
    }
    return undefined;
  }

  reportAmbiguous(dottedName: string, found: readonly KnownClass[], origin: Origin): void {
    const names = found.map(({ modulePath, name }) => [...modulePath.slice(0, -1), name]);
    const choices = names.map((parts) => `"${parts.join('.')}"`).join(' or ');
    const message = `"${dottedName}" fits ${found.length} classes. Write ${choices}, or rename one.`;
    this.problems.add('ambiguous-class', origin, message);
  }

  /** Without a method's name, the default method. Only a rule may call a static one. */
  handler(
    known: KnownClass,
    name: string | undefined,
    origin: Origin,
    convention: Convention = 'route',
  ): Handler | undefined {
    const method = name ?? defaultMethodOf(known) ?? 'handleRequest';
    const mayBeStatic = convention === 'rule' && hasStaticMethod(known, method);
    if (!hasMethod(known.type, method) && !mayBeStatic) {
      const methods = methodNamesOf(known.type);
      const hint = didYouMean(method, methods) || ` It has: ${methods.join(', ') || 'none'}.`;
      this.problems.add(
        'unknown-method',
        origin,
        `${known.name} has no method "${method}".${hint}`,
      );
      return undefined;
    }

    const read = this.#handlers.get(known) ?? new Map<string, Handler>();
    const key = `${convention} ${method}`;
    const handler =
      read.get(key) ?? this.code.readHandler(known, method, convention, this.problems);
    this.#handlers.set(known, read.set(key, handler));
    return handler;
  }
}

export function simpleName(dottedName: string): string {
  return dottedName.slice(dottedName.lastIndexOf('.') + 1);
}

export function defaultMethodOf({ type }: KnownClass): string | undefined {
  return ['handleRequest', 'request'].find((method) => hasMethod(type, method));
}

function hasStaticMethod({ type }: KnownClass, method: string): boolean {
  return !(method in Function.prototype) && typeof Reflect.get(type, method) === 'function';
}

/** How many folders, counted from the class outward, are as named; more if all of them are. */
function folderFit({ modulePath }: KnownClass, folders: readonly string[]): number {
  const actual = modulePath.slice(0, -1);
  let fit = 0;
  while (fit < folders.length && folders.at(-1 - fit) === actual.at(-1 - fit)) fit += 1;
  return fit === actual.length ? fit + 0.5 : fit;
}

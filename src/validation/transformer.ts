import { lineageOf, type Class } from '../model/classes.js';
import type { DeclaredType } from '../model/handlers.js';
import type { Problems } from '../model/problems.js';
import { transformerStorageModules } from '../packages.cjs';

interface Direction {
  readonly toClassOnly?: boolean;
  readonly toPlainOnly?: boolean;
}

export interface Discriminator {
  readonly property: string;
  readonly subTypes: readonly { readonly name: string; readonly value: Class }[];
}

export interface TypeRecord {
  readonly typeFunction?: (help: object) => DeclaredType | undefined;
  readonly options?: {
    readonly discriminator?: Discriminator;
    readonly keepDiscriminatorProperty?: boolean;
  };
}

interface TransformRecord {
  readonly transformFn: (call: object) => unknown;
  readonly options?: Direction & { readonly groups?: readonly string[] };
}

interface VisibilityRecord {
  readonly options?: Direction & { readonly name?: string };
}

/** By class, then by field. A decorator on the class itself is under `undefined`. */
type Records<T> = ReadonlyMap<Class, ReadonlyMap<string | undefined, T>>;

/** Where class-transformer 0.5 keeps what its decorators said. It has no public way to ask. */
interface Storage {
  readonly _typeMetadatas: Records<TypeRecord>;
  readonly _transformMetadatas: Records<readonly TransformRecord[]>;
  readonly _exposeMetadatas: Records<VisibilityRecord>;
  readonly _excludeMetadatas: Records<VisibilityRecord>;
}

const plainToClass = 0;

/** Foyer never loads the library: it looks for the copies that the application has loaded. */
function loadedStorages(): Storage[] {
  return transformerStorageModules()
    .map((exported) => Object(exported).defaultMetadataStorage as Storage | undefined)
    .filter((storage): storage is Storage => storage?._typeMetadatas instanceof Map);
}

function appliesToRequests({ toClassOnly, toPlainOnly }: Direction = {}): boolean {
  return toClassOnly === true || toPlainOnly !== true;
}

function appliesToAnswers({ toClassOnly, toPlainOnly }: Direction = {}): boolean {
  return toPlainOnly === true || toClassOnly !== true;
}

/** What class-transformer's decorators say of form classes, with what those inherit. */
export class TransformerDecorators {
  readonly #storages = loadedStorages();

  typesOf(type: Class): Map<string, TypeRecord> {
    return new Map(this.#entries(type, (storage) => storage._typeMetadatas));
  }

  /** The fields with a `@Transform` for requests, and its functions in the library's order. */
  transformsOf(type: Class, groups: readonly string[]): Map<string, TransformRecord[]> {
    const applies = ({ options }: TransformRecord): boolean =>
      appliesToRequests(options) &&
      (!options?.groups?.length || options.groups.some((group) => groups.includes(group)));
    const fields = new Map<string, TransformRecord[]>();
    for (const [name, records] of this.#entries(type, (it) => it._transformMetadatas)) {
      const all = [...(fields.get(name) ?? []), ...records.filter(applies).reverse()];
      if (all.length > 0) fields.set(name, all);
    }
    return fields;
  }

  /** The fields with an `@Exclude` that applies to requests, and whether it names them. */
  excludedOf(type: Class): Map<string, boolean> {
    const excluded = this.#entries(type, (storage) => storage._excludeMetadatas).filter(
      ([, { options }]) => appliesToRequests(options),
    );
    return new Map(excluded.map(([name, { options }]) => [name, options?.toClassOnly === true]));
  }

  /** The fields that `@Expose({ name })` would read under another name. */
  renamedOf(type: Class): string[] {
    return this.#entries(type, (storage) => storage._exposeMetadatas)
      .filter(
        ([name, { options }]) => appliesToRequests(options) && (options?.name ?? name) !== name,
      )
      .map(([name]) => name);
  }

  /** From the base class down. */
  #entries<T>(type: Class, recordsOf: (storage: Storage) => Records<T>): [string, T][] {
    return lineageOf(type)
      .reverse()
      .flatMap((link) => this.#storages.flatMap((it) => [...(recordsOf(it).get(link) ?? [])]))
      .filter((entry): entry is [string, T] => entry[0] !== undefined);
  }
}

export function chainTransforms(
  key: string,
  records: readonly TransformRecord[],
): (value: unknown, data: object) => unknown {
  return (given, obj) =>
    records.reduce(
      (value, { transformFn }) => transformFn({ value, key, obj, type: plainToClass, options: {} }),
      given,
    );
}

/** `@Exclude()` hides nothing from `JSON.stringify`, which is how every result is sent. */
export function warnOfExclusions(problems: Problems): void {
  for (const [type, fields] of loadedStorages().flatMap((it) => [...it._excludeMetadatas])) {
    if ('toJSON' in type.prototype) continue;
    for (const [name, { options }] of fields) {
      if (!appliesToAnswers(options)) continue;
      const member = name === undefined ? type.name : `${type.name}.${name}`;
      const message = `@Exclude() does not hide a field in a response: a returned ${type.name} is sent with all its fields. Give the class a toJSON() method, such as "toJSON() { return instanceToPlain(this); }".`;
      problems.add('no-effect', { member }, message);
    }
  }
}

import '../packages.cjs'; // for reflect-metadata
import type { ServiceScope } from '../decorators/services.js';
import type { Class } from '../model/classes.js';

// inversify has no public way to read what its decorators record, so this file alone knows how.
const metadataKey = '@inversifyjs/core/classMetadataReflectKey';
const injectableKey = '@inversifyjs/core/classIsInjectableFlagReflectKey';
const kinds = { multiple: 0, unmanaged: 2 };
const scopes = { Singleton: 'singleton', Request: 'request', Transient: 'transient' } as const;

interface ElementMetadata {
  readonly kind: number;
  readonly value?: unknown;
  readonly optional?: boolean;
  readonly name?: PropertyKey;
  readonly tags?: ReadonlyMap<PropertyKey, unknown>;
}

interface ClassMetadata {
  readonly constructorArguments: readonly (ElementMetadata | undefined)[];
  readonly properties: ReadonlyMap<string | symbol, ElementMetadata>;
  readonly lifecycle: {
    readonly postConstructMethodNames: ReadonlySet<string | symbol>;
    readonly preDestroyMethodNames: ReadonlySet<string | symbol>;
  };
  readonly scope?: keyof typeof scopes;
}

/** What `@inject`, `@optional`, `@named` and the like say of one parameter or property. */
export interface Injection {
  /** Absent where only the declared type tells. */
  readonly id?: unknown;
  readonly optional: boolean;
  readonly isMultiple: boolean;
  readonly isUnmanaged: boolean;
  readonly name?: PropertyKey;
  readonly tags: readonly { key: PropertyKey; value: unknown }[];
}

interface Decorations {
  readonly parameters: readonly (Injection | undefined)[];
  readonly properties: readonly (readonly [string | symbol, Injection])[];
  readonly postConstruct: readonly (string | symbol)[];
  readonly preDestroy: readonly (string | symbol)[];
  readonly scope?: ServiceScope;
}

export function isInjectable(type: Class): boolean {
  return Reflect.hasOwnMetadata(injectableKey, type);
}

/** The class's own inversify decorators, without those of its ancestors. */
export function decorationsOf(type: Class): Decorations {
  const metadata = Reflect.getOwnMetadata(metadataKey, type) as ClassMetadata | undefined;
  if (!metadata) return { parameters: [], properties: [], postConstruct: [], preDestroy: [] };
  return {
    parameters: metadata.constructorArguments.map((element) => element && injectionOf(element)),
    properties: [...metadata.properties].map(([key, element]) => [key, injectionOf(element)]),
    postConstruct: [...metadata.lifecycle.postConstructMethodNames],
    preDestroy: [...metadata.lifecycle.preDestroyMethodNames],
    scope: metadata.scope && scopes[metadata.scope],
  };
}

function injectionOf({ kind, value, optional, name, tags }: ElementMetadata): Injection {
  const isLazy = typeof value === 'object' && value !== null && 'unwrap' in value;
  return {
    id: isLazy ? (value as { unwrap(): unknown }).unwrap() : value,
    optional: optional ?? false,
    isMultiple: kind === kinds.multiple,
    isUnmanaged: kind === kinds.unmanaged,
    name,
    tags: [...(tags ?? [])].map(([key, tagValue]) => ({ key, value: tagValue })),
  };
}

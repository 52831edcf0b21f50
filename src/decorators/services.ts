import '../packages.cjs'; // for reflect-metadata
import type { Class } from '../model/classes.js';
import { callSiteOf } from './call-site.js';
import { declareClass } from './declarations.js';

export type ServiceScope = 'singleton' | 'session' | 'request' | 'transient';

export interface ServiceOptions {
  readonly scope?: ServiceScope;
}

const scopes = new WeakMap<object, ServiceScope>();
const settings = new WeakMap<object, Map<number, string>>();

/** Marks a class that the container builds and injects by type. */
export function Service({ scope = 'singleton' }: ServiceOptions = {}): ClassDecorator {
  const site = callSiteOf(Service);
  return (type) => {
    scopes.set(type, scope);
    declareClass(type, site);
  };
}

/** Injects a context parameter into a constructor. */
export function Setting(name: string): ParameterDecorator {
  return (type, _member, index) => {
    const names = settings.get(type) ?? new Map<number, string>();
    settings.set(type, names.set(index, name));
  };
}

/** Nothing for a class that does not itself carry `@Service()`. */
export function scopeOf(type: Class): ServiceScope | undefined {
  return scopes.get(type);
}

export function inheritScope(type: Class, base: Class): void {
  const scope = scopes.get(type) ?? scopes.get(base);
  if (scope) scopes.set(type, scope);
}

/** The `@Setting` names of the class's own constructor, by position. */
export function settingsOf(type: Class): ReadonlyMap<number, string> {
  return settings.get(type) ?? new Map();
}

import '../packages.cjs'; // for reflect-metadata
import type { Class } from '../model/classes.js';
import { callSiteOf } from './call-site.js';
import { declareClass } from './declarations.js';
import { brief, demandParentheses, unreadOptions } from './misuse.js';
import { recordDoubts } from './records.js';

export type ServiceScope = 'singleton' | 'session' | 'request' | 'transient';

export interface ServiceOptions {
  /** How long one instance is used. Default: `'singleton'`, one for the whole application. */
  readonly scope?: ServiceScope;
}

const scopeNames: readonly ServiceScope[] = ['singleton', 'session', 'request', 'transient'];
const scopes = new WeakMap<object, ServiceScope>();
const settings = new WeakMap<object, Map<number, string>>();

/** Marks a class as a service, which other classes get as a constructor parameter. */
export function Service(options: ServiceOptions = {}): ClassDecorator {
  demandParentheses('Service', [options]);
  const { scope = 'singleton' } = options;
  const doubts = unreadOptions('Service', options, ['scope']);
  if (!scopeNames.includes(scope)) {
    doubts.push(`@Service has no scope ${brief(scope)}. Write one of: ${scopeNames.join(', ')}.`);
  }
  const site = callSiteOf(Service);
  return (type) => {
    scopes.set(type, scope);
    declareClass(type, site);
    recordDoubts(type, undefined, doubts);
  };
}

/** Injects the value of a `<parameter>` from an XML file into a constructor. */
export function Setting(name: string): ParameterDecorator {
  return (type, member, index) => {
    if (member !== undefined) {
      const doubt = "@Setting works only on a constructor's parameter. Move it there.";
      return recordDoubts(type, member, [doubt]);
    }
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

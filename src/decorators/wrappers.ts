import type { Class } from '../model/classes.js';
import { declareClass, originOfClass } from './declarations.js';
import { ownDecorations, recordFor } from './records.js';
import { inheritScope } from './services.js';

const wrapped = new WeakMap<Class, Class | undefined>();

/**
 * A class decorator may return `class extends Base {}`. That subclass then stands for `Base`: it
 * takes its name, and what the decorators below that one have said.
 */
export function settleWrapper(type: Class, exportName?: string): void {
  if (wrapped.has(type)) return;
  wrapped.set(type, undefined);
  const base = Object.getPrototypeOf(type) as Class;
  if (!base.prototype) return;
  settleWrapper(base, exportName === type.name ? undefined : exportName);
  if (!wraps(type, base, exportName)) return;

  wrapped.set(type, base);
  if (type.name === '') Object.defineProperty(type, 'name', { value: base.name });
  if (originOfClass(base).line !== undefined) declareClass(type, originOfClass(base));
  inheritScope(type, base);
  const inner = ownDecorations(base);
  if (!inner) return;
  const outer = recordFor(type, undefined);
  if (outer.mappings.length === 0) outer.mappings.push(...inner.mappings);
  if (outer.filters.length === 0) outer.filters.push(...inner.filters);
  outer.listener ??= inner.listener;
  outer.healthCheck ??= inner.healthCheck;
}

/** For what a mixin made of a class that is in use itself: the two stay two. */
export function keepApart(type: Class): void {
  if (!wrapped.has(type)) wrapped.set(type, undefined);
}

/** The class, then those that it stands for. */
export function withWrapped(type: Class): Class[] {
  settleWrapper(type);
  const base = wrapped.get(type);
  return base ? [type, ...withWrapped(base)] : [type];
}

function wraps(type: Class, base: Class, exportName: string | undefined): boolean {
  if (type.name === '') return true;
  if (type.name !== base.name) return exportName === base.name;
  // Some decorators copy the name to their subclass.
  return /^class\s+extends\b/.test(Function.prototype.toString.call(type));
}

export type Class<T extends object = object> = abstract new (...args: never[]) => T;

/** A class that was scanned or given, and that configuration may therefore name. */
export interface KnownClass {
  readonly type: Class;
  /** The name under which it is exported. */
  readonly name: string;
  /** Its module's path below the scanned folder, without the extension. Empty if given by hand. */
  readonly modulePath: readonly string[];
}

/** The class, then each of its ancestors. */
export function lineageOf(type: Class): Class[] {
  const lineage: Class[] = [];
  for (let link = type; link?.prototype; link = Object.getPrototypeOf(link) as Class) {
    lineage.push(link);
  }
  return lineage;
}

/** An anonymous subclass, such as a class decorator returns, goes by the name of its base. */
export function nameOf(type: Class): string {
  return type.name || (lineageOf(type).find(({ name }) => name !== '')?.name ?? '');
}

export function hasMethod(type: Class, name: string): boolean {
  if (name in Object.prototype) return false;
  for (let link = type; link?.prototype; link = Object.getPrototypeOf(link) as Class) {
    const member: unknown = Object.getOwnPropertyDescriptor(link.prototype, name)?.value;
    if (typeof member === 'function') return true;
  }
  return false;
}

export function methodNamesOf(type: Class): string[] {
  const names = lineageOf(type).flatMap((link) => Object.getOwnPropertyNames(link.prototype));
  return [...new Set(names)].filter((name) => hasMethod(type, name));
}

export function callIfPresent(instance: object, method: string, ...args: unknown[]): unknown {
  const member: unknown = Reflect.get(instance, method);
  return typeof member === 'function' ? member.apply(instance, args) : undefined;
}

/** Whether it was written with `class`, and so cannot be called as a function. */
export function isClass(value: unknown): value is Class {
  return typeof value === 'function' && /^class\b/.test(Function.prototype.toString.call(value));
}

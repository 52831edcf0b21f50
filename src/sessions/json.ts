interface Flaw {
  readonly path: string;
  readonly found: string;
}

/** JSON that reads back as the same value. Throws, naming `key`, where there is no such text. */
export function toExactJson(value: unknown, key: string): string {
  const flaw = findFlaw(value, []);
  if (!flaw) return JSON.stringify(value);
  throw new TypeError(
    `The session cannot store "${key}": ${key}${flaw.path} is ${flaw.found}, which JSON would ` +
      'change. Use plain objects, arrays, strings, finite numbers, booleans and null.',
  );
}

function findFlaw(value: unknown, parents: object[]): Flaw | undefined {
  switch (typeof value) {
    case 'string':
    case 'boolean':
      return undefined;
    case 'number':
      return Number.isFinite(value) ? undefined : { path: '', found: String(value) };
    case 'object':
      return value === null ? undefined : findFlawInside(value, parents);
    case 'undefined':
      return { path: '', found: 'undefined' };
    default:
      return { path: '', found: `a ${typeof value}` };
  }
}

function findFlawInside(value: object, parents: object[]): Flaw | undefined {
  if (parents.includes(value)) return { path: '', found: 'a circular reference' };
  const prototype: unknown = Object.getPrototypeOf(value);
  const isArray = prototype === Array.prototype;
  if (!isArray && prototype !== Object.prototype && prototype !== null) {
    return { path: '', found: `an instance of ${value.constructor?.name || 'a class'}` };
  }

  parents.push(value);
  for (const [name, member] of isArray ? (value as unknown[]).entries() : Object.entries(value)) {
    // A property that JSON leaves out still reads as undefined; an element would become null.
    if (member === undefined && !isArray) continue;
    const flaw = findFlaw(member, parents);
    if (flaw) return { ...flaw, path: (isArray ? `[${name}]` : `.${name}`) + flaw.path };
  }
  parents.pop();
  return undefined;
}

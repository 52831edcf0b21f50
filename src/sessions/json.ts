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
  const isArray = Object.getPrototypeOf(value) === Array.prototype;
  if (!isArray && !isPlainObject(value)) {
    return { path: '', found: `an instance of ${value.constructor?.name || 'a class'}` };
  }

  parents.push(value);
  const flaw = isArray
    ? findFlawInElements(value as unknown[], parents)
    : findFlawInProperties(value as Record<string, unknown>, parents);
  parents.pop();
  return flaw;
}

function findFlawInElements(list: unknown[], parents: object[]): Flaw | undefined {
  for (let index = 0; index < list.length; index++) {
    const flaw = findFlaw(list[index], parents);
    if (flaw) return { ...flaw, path: `[${index}]${flaw.path}` };
  }
  return undefined;
}

function findFlawInProperties(
  object: Record<string, unknown>,
  parents: object[],
): Flaw | undefined {
  for (const name of Object.keys(object)) {
    const member = object[name];
    // A property that JSON leaves out still reads as undefined; an element would become null.
    const flaw = member === undefined ? undefined : findFlaw(member, parents);
    if (flaw) return { ...flaw, path: `.${name}${flaw.path}` };
  }
  return undefined;
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export type Tree = Record<string, unknown>;

export function isTree(value: unknown): value is Tree {
  if (typeof value !== 'object' || value === null) return false;
  // To ask for the prototype takes several times as long.
  if (value.constructor === Object) return true;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function ownValue(tree: Tree, key: string): unknown {
  return Object.hasOwn(tree, key) ? tree[key] : undefined;
}

export function startsWithDigit(key: string): boolean {
  const code = key.charCodeAt(0);
  return code >= 0x30 && code <= 0x39;
}

const sparseIndex = 2 ** 30;

/** An object that has once held a large index keeps its indices in a hash table. */
function sparseTree(): Tree {
  const tree: Tree = { [sparseIndex]: undefined };
  delete tree[sparseIndex];
  return tree;
}

/** A value of a tree that is built when it is first read. */
export class Deferred {
  constructor(readonly build: () => unknown) {}
}

export function put(container: object, key: string, given: unknown): void {
  if (given instanceof Deferred) putDeferred(container, key, given);
  else (container as Tree)[key] = given;
}

function putDeferred(container: object, key: string, deferred: Deferred): void {
  let value: unknown = deferred;
  Object.defineProperty(container, key, {
    enumerable: true,
    configurable: true,
    get: () => (value === deferred ? (value = deferred.build()) : value),
    set: (replacement: unknown) => (value = replacement),
  });
}

/** To read such a value would build it. */
export function isDeferred(container: object, key: string): boolean {
  return Object.getOwnPropertyDescriptor(container, key)?.get !== undefined;
}

/** A copy with each value converted. What was deferred is converted when it is read. */
export function mapTree<T extends Tree | unknown[]>(
  container: T,
  convert: (value: unknown) => unknown,
  keys = Object.keys(container),
): T {
  const entries = keys.map((key): [string, unknown] => {
    const converted = (): unknown => convert((container as Tree)[key]);
    return [key, isDeferred(container, key) ? new Deferred(converted) : converted()];
  });
  if (!Array.isArray(container)) return treeFrom(entries) as T;
  const list = new Array<unknown>(entries.length);
  entries.forEach(([, value], index) => put(list, String(index), value));
  return list as T;
}

/** Like `Object.fromEntries`, which would reserve a thousand slots for the one key `1000`. */
export function treeFrom(entries: readonly (readonly [string, unknown])[]): Tree {
  const isSparse = entries.some(([key]) => startsWithDigit(key) && Number(key) > entries.length);
  const tree: Tree = isSparse ? sparseTree() : {};
  for (const [key, value] of entries) put(tree, key, value);
  return tree;
}

/** The elements that a value stands for: numbered fields in their order, or the value alone. */
export function listOf(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (!isTree(value)) return [value];
  const keys = Object.keys(value);
  const isNumbered = keys.length > 0 && keys.every((key) => /^\d*$/.test(key));
  return isNumbered ? Object.values(value).flat() : [value];
}

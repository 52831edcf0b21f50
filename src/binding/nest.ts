import type { Limits } from '../http/limits.js';
import { refusePrototypeKey, tooDeep } from './refusals.js';

export type Tree = Record<string, unknown>;

interface Branch {
  readonly values: unknown[];
  children?: Map<string, Branch>;
}

const firstStep = /^[^.[\]]+/;
const nextStep = /\.([^.[\]]+)|\[([^[\]]*)\]/gy;

/** `a.b[0][]` gives `a`, `b`, `0` and an empty step. A name of any other shape is one step. */
export function stepsOf(name: string): string[] {
  const first = firstStep.exec(name)?.[0];
  if (first === undefined || first === name) return [name];
  const steps = [first];
  let length = first.length;
  for (const [whole, dotted, bracketed = ''] of name.slice(length).matchAll(nextStep)) {
    steps.push(dotted ?? bracketed);
    length += whole.length;
  }
  return length === name.length ? steps : [name];
}

export function isTree(value: unknown): value is Tree {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function ownValue(tree: Tree, key: string): unknown {
  return Object.hasOwn(tree, key) ? tree[key] : undefined;
}

const sparseIndex = 2 ** 30;

/** Like `Object.fromEntries`, which would reserve a thousand slots for the one key `1000`. */
export function treeFrom(entries: readonly (readonly [string, unknown])[]): Tree {
  const tree: Tree = {};
  if (entries.some(([key]) => Number(key) > entries.length)) {
    // An object that has once held a large index keeps its indices in a hash table.
    tree[sparseIndex] = undefined;
    delete tree[sparseIndex];
  }
  for (const [key, value] of entries) tree[key] = value;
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

function childOf(branch: Branch, key: string): Branch {
  branch.children ??= new Map();
  const child = branch.children.get(key) ?? { values: [] };
  branch.children.set(key, child);
  return child;
}

function entriesOf({ children }: Branch): [string, unknown][] {
  return Array.from(children ?? [], ([key, child]) => [key, valueOf(child)]);
}

function valueOf(branch: Branch): unknown {
  const { values, children } = branch;
  const own = values.length === 1 ? values[0] : values;
  if (!children) return own;
  const entries = entriesOf(branch);
  if (values.length > 0) return treeFrom([...entries, ['', own]]);
  const tree = treeFrom(entries);
  const isDense = entries.every((_entry, index) => children.has(String(index)));
  return isDense ? Object.values(tree) : tree;
}

/**
 * Nests fields by their names and loses none. Indices from 0 without a gap make an array; others
 * stay the keys of an object. The value of a name that also has fields is under the empty key.
 */
export function nest(sources: readonly Readonly<Tree>[], limits: Limits): Tree {
  const root: Branch = { values: [] };
  for (const [name, given] of sources.flatMap((source) => Object.entries(source))) {
    const steps = stepsOf(name);
    if (steps.length > limits.depth) throw tooDeep(limits);
    steps.forEach((step, index) => refusePrototypeKey(step, steps[index - 1]));
    const repeated = steps.indexOf('', 1);
    [given].flat().forEach((value, position) => {
      if (repeated > 0) steps[repeated] = String(position);
      let branch = root;
      for (const step of steps) branch = childOf(branch, step || (branch === root ? '' : '0'));
      branch.values.push(value);
    });
  }
  return treeFrom(entriesOf(root));
}

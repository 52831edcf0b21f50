import type { Limits } from '../http/limits.js';
import { refusePrototypeKey, tooDeep } from './refusals.js';

export type Tree = Record<string, unknown>;

/** One value, and the keys that lead to it. */
interface Leaf {
  readonly steps: readonly string[];
  readonly value: unknown;
}

const dot = 0x2e;
const opening = 0x5b;
const closing = 0x5d;

/** Where the step that begins at `start` ends. In brackets, a dot is part of it. */
function endOfStep(name: string, start: number, isInBrackets: boolean): number {
  let end = start;
  for (; end < name.length; end++) {
    const code = name.charCodeAt(end);
    if (code === opening || code === closing || (code === dot && !isInBrackets)) break;
  }
  return end;
}

/** `a.b[0][]` gives `a`, `b`, `0` and an empty step. A name of any other shape is one step. */
export function stepsOf(name: string): string[] {
  let position = endOfStep(name, 0, false);
  if (position === 0) return [name];
  const steps = [name.slice(0, position)];
  while (position < name.length) {
    const mark = name.charCodeAt(position++);
    const end = endOfStep(name, position, mark === opening);
    const isWhole = mark === opening ? name[end] === ']' : mark === dot && end > position;
    if (!isWhole) return [name];
    steps.push(name.slice(position, end));
    position = mark === opening ? end + 1 : end;
  }
  return steps;
}

export function isTree(value: unknown): value is Tree {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

export function ownValue(tree: Tree, key: string): unknown {
  return Object.hasOwn(tree, key) ? tree[key] : undefined;
}

function startsWithDigit(key: string): boolean {
  const code = key.charCodeAt(0);
  return code >= 0x30 && code <= 0x39;
}

const sparseIndex = 2 ** 30;

/** An object that has once held a large index keeps its indices in a hash table. */
function sparseTree(): Tree {
  const tree: Tree = { 1073741824: undefined };
  delete tree[sparseIndex];
  return tree;
}

/** Like `Object.fromEntries`, which would reserve a thousand slots for the one key `1000`. */
export function treeFrom(entries: readonly (readonly [string, unknown])[]): Tree {
  const isSparse = entries.some(([key]) => startsWithDigit(key) && Number(key) > entries.length);
  const tree: Tree = isSparse ? sparseTree() : {};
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

/** What a field that shares no more steps with another makes of them. */
function chainOf({ steps, value }: Leaf, depth: number): unknown {
  let inner = value;
  for (let index = steps.length - 1; index >= depth; index--) {
    const key = steps[index] as string;
    inner = key === '0' ? [inner] : treeFrom([[key, inner]]);
  }
  return inner;
}

function groupsOf(leaves: readonly Leaf[], depth: number): Map<string, Leaf[]> {
  const groups = new Map<string, Leaf[]>();
  for (const leaf of leaves) {
    const key = leaf.steps[depth] ?? '';
    const group = groups.get(key);
    if (group) group.push(leaf);
    else groups.set(key, [leaf]);
  }
  return groups;
}

function entriesOf(groups: Map<string, Leaf[]>, depth: number): [string, unknown][] {
  const entries: [string, unknown][] = [];
  for (const [key, group] of groups) entries.push([key, valueOf(group, depth + 1)]);
  return entries;
}

/** The value of the leaves whose first `depth` steps are the same. */
function valueOf(leaves: readonly Leaf[], depth: number): unknown {
  if (leaves.length === 1) return chainOf(leaves[0] as Leaf, depth);
  if (leaves.every(({ steps }) => steps.length <= depth)) return leaves.map(({ value }) => value);
  const groups = groupsOf(leaves, depth);
  const entries = entriesOf(groups, depth);
  const isDense = entries.every((_entry, index) => groups.has(String(index)));
  if (!isDense) return treeFrom(entries);
  const list = new Array<unknown>(entries.length);
  for (const [key, value] of entries) list[Number(key)] = value;
  return list;
}

function addLeaves(leaves: Leaf[], name: string, given: unknown, limits: Limits): void {
  const steps = stepsOf(name);
  if (steps.length > limits.depth) throw tooDeep(limits);
  const repeated = steps.indexOf('', 1);
  steps.forEach((step, index) => {
    refusePrototypeKey(step, index > 0 ? steps[index - 1] : undefined);
    if (step === '' && index > 0) steps[index] = '0';
  });
  const values: unknown[] = Array.isArray(given) ? given : [given];
  values.forEach((value, position) => {
    leaves.push({ steps: repeated > 0 ? steps.with(repeated, String(position)) : steps, value });
  });
}

/** Most forms have no nested name, and need only be copied. Gives nothing for any other. */
function copyIfFlat(sources: readonly Readonly<Tree>[]): Tree | undefined {
  const tree: Tree = {};
  for (const source of sources) {
    for (const name of Object.keys(source)) {
      const isNested = endOfStep(name, 0, false) < name.length;
      // What every object has, `__proto__` included, counts as taken.
      if (isNested || startsWithDigit(name) || name in tree) return undefined;
      const given = source[name];
      if (!Array.isArray(given)) tree[name] = given;
      else tree[name] = given.length === 1 ? given[0] : [...(given as unknown[])];
    }
  }
  return tree;
}

/**
 * Nests fields by their names and loses none. Indices from 0 without a gap make an array; others
 * stay the keys of an object. The value of a name that also has fields is under the empty key.
 */
export function nest(sources: readonly Readonly<Tree>[], limits: Limits): Tree {
  const flat = copyIfFlat(sources);
  if (flat) return flat;
  const leaves: Leaf[] = [];
  for (const source of sources) {
    for (const name of Object.keys(source)) addLeaves(leaves, name, source[name], limits);
  }
  return treeFrom(entriesOf(groupsOf(leaves, 0), 0));
}

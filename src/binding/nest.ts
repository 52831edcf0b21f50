import type { Limits } from '../http/limits.js';
import { countSteps, isFlatName, Steps, stepsOf } from './field-name.js';
import { refusePrototypeKey, tooDeep } from './refusals.js';
import { Deferred, put, startsWithDigit, treeFrom, type Tree } from './tree.js';

export { stepsOf };
export * from './tree.js';

type Entry = [key: string, value: unknown];

/** One value, and the keys that still lead to it. */
class Leaf extends Steps {
  constructor(
    name: string,
    stepCount: number,
    readonly value: unknown,
    /** Among the values of its name. The first `[]` stands for this, and any later one for 0. */
    private index: number,
  ) {
    super(name, stepCount);
  }

  override next(): string {
    const step = super.next();
    if (step !== '' || this.name === '') return step;
    const key = String(this.index);
    this.index = 0;
    return key;
  }
}

/**
 * A legal form can ask for 300,000 objects, which take a third of a second to make. So in a form
 * of more steps than this, what lies below the first level waits until it is read. Each such
 * reading builds down to twice its own depth.
 */
const mostStepsAtOnce = 30_000;
const levelsOfHugeForm = 1;

/** By their next keys. Those that have none left go under the empty key. */
function groupsOf(leaves: readonly Leaf[]): Map<string, Leaf[]> {
  const groups = new Map<string, Leaf[]>();
  for (const leaf of leaves) {
    const key = leaf.left > 0 ? leaf.next() : '';
    const group = groups.get(key);
    if (group) group.push(leaf);
    else groups.set(key, [leaf]);
  }
  return groups;
}

/** What a field that shares no more steps with another makes of them. */
function chainOf(leaf: Leaf): unknown {
  if (leaf.left === 0) return leaf.value;
  const key = leaf.next();
  return key === '0' ? [chainOf(leaf)] : treeFrom([[key, chainOf(leaf)]]);
}

function entriesOf(groups: Map<string, Leaf[]>, depth: number, lastDepth: number): Entry[] {
  const entries: Entry[] = [];
  for (const [key, group] of groups) entries.push([key, valueOf(group, depth + 1, lastDepth)]);
  return entries;
}

/** The value of the leaves whose first `depth` keys were the same, built down to `lastDepth`. */
function valueOf(leaves: readonly Leaf[], depth: number, lastDepth: number): unknown {
  const first = leaves[0] as Leaf;
  if (leaves.length === 1 && depth + first.left <= lastDepth) return chainOf(first);
  if (leaves.every(({ left }) => left === 0)) return leaves.map(({ value }) => value);
  if (depth === lastDepth) return new Deferred(() => valueOf(leaves, depth, depth * 2));

  const groups = groupsOf(leaves);
  const entries = entriesOf(groups, depth, lastDepth);
  const isDense = entries.every((_entry, index) => groups.has(String(index)));
  if (!isDense) return treeFrom(entries);
  const list = new Array<unknown>(entries.length);
  for (const [key, value] of entries) put(list, key, value);
  return list;
}

function addLeaves(leaves: Leaf[], name: string, given: unknown, limits: Limits): void {
  const stepCount = countSteps(name);
  if (stepCount > limits.depth) throw tooDeep(limits);
  if (name.includes('proto')) {
    stepsOf(name).forEach((step, index, steps) => refusePrototypeKey(step, steps[index - 1]));
  }
  if (!Array.isArray(given)) leaves.push(new Leaf(name, stepCount, given, 0));
  else given.forEach((value, index) => leaves.push(new Leaf(name, stepCount, value, index)));
}

/** Most forms have no nested name, and need only be copied. Gives nothing for any other. */
function copyIfFlat(sources: readonly Readonly<Tree>[]): Tree | undefined {
  const tree: Tree = {};
  for (const source of sources) {
    for (const name of Object.keys(source)) {
      // What every object has, `__proto__` included, counts as taken.
      if (!isFlatName(name) || startsWithDigit(name) || name in tree) return undefined;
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
  const isHuge = leaves.reduce((sum, { left }) => sum + left, 0) > mostStepsAtOnce;
  return treeFrom(entriesOf(groupsOf(leaves), 0, isHuge ? levelsOfHugeForm : Infinity));
}

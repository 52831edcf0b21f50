import type { Limits } from '../http/limits.js';
import { isFlatName, stepsOf } from './field-name.js';
import { refusePrototypeKey, tooDeep } from './refusals.js';
import { Deferred, put, startsWithDigit, treeFrom, type Tree } from './tree.js';

export { stepsOf };
export * from './tree.js';

/** One value, and the keys that lead to it. */
interface Leaf {
  readonly steps: readonly string[];
  readonly value: unknown;
}

/**
 * A legal form can ask for 300,000 objects, which take a third of a second to make. So in a form
 * of more steps than this, what lies below the first `lastBuiltDepth` levels waits until it is read.
 */
const mostStepsAtOnce = 50_000;
const lastBuiltDepth = 2;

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

/** What a field that shares no more steps with another makes of them. */
function chainOf({ steps, value }: Leaf, depth: number): unknown {
  let inner = value;
  for (let index = steps.length - 1; index >= depth; index--) {
    const key = steps[index] as string;
    inner = key === '0' ? [inner] : treeFrom([[key, inner]]);
  }
  return inner;
}

function entriesOf(
  groups: Map<string, Leaf[]>,
  depth: number,
  isHuge: boolean,
): [string, unknown][] {
  const entries: [string, unknown][] = [];
  for (const [key, group] of groups) entries.push([key, valueOf(group, depth + 1, isHuge)]);
  return entries;
}

/** The value of the leaves whose first `depth` steps are the same. */
function valueOf(leaves: readonly Leaf[], depth: number, isHuge: boolean): unknown {
  const isEnd = leaves.every(({ steps }) => steps.length <= depth);
  if (leaves.length === 1 && (isEnd || !isHuge)) return chainOf(leaves[0] as Leaf, depth);
  if (isEnd) return leaves.map(({ value }) => value);
  if (isHuge && depth >= lastBuiltDepth) return new Deferred(() => valueOf(leaves, depth, false));

  const groups = groupsOf(leaves, depth);
  const entries = entriesOf(groups, depth, isHuge);
  const isDense = entries.every((_entry, index) => groups.has(String(index)));
  if (!isDense) return treeFrom(entries);
  const list = new Array<unknown>(entries.length);
  for (const [key, value] of entries) put(list, key, value);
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
  const stepCount = leaves.reduce((sum, { steps }) => sum + steps.length, 0);
  return treeFrom(entriesOf(groupsOf(leaves, 0), 0, stepCount > mostStepsAtOnce));
}

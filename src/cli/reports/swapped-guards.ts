import type { Class } from '../../model/classes.js';
import { describeControl } from '../../model/controls.js';
import type { Model } from '../../model/model.js';
import { classesOfControl } from '../../startup/check-controls.js';
import type { Inspected } from './passage.js';
import { describeFilter, type Way } from './ways.js';

/**
 * A guard may keep its name and do something else, as after a `<service>` element. The result says,
 * of a way, which of its old guards is another class now, or depends on one.
 */
export function swappedGuards(
  before: Inspected,
  after: Inspected,
): (way: Way) => string | undefined {
  const swaps = swapsBetween(before.model, after.model);
  const currentClasses = guardClassesOf(after);

  function reasonFor(guard: string, classes: readonly Class[]): string | undefined {
    const other = currentClasses.get(guard)?.find((type) => !classes.includes(type));
    if (other) return `${guard} is swapped for ${other.name}`;

    const reached = [...after.services.reachedFrom(classes)];
    const swapped = reached.find(({ name }) => swaps.has(name));
    if (!swapped) return undefined;
    const relation = classes.includes(swapped) ? 'is' : `depends on ${swapped.name}, which is`;
    return `${guard} ${relation} swapped for ${swaps.get(swapped.name)}`;
  }

  const reasons = new Map<string, string | undefined>();
  for (const [guard, classes] of guardClassesOf(before)) {
    reasons.set(guard, reasonFor(guard, classes));
  }
  const ofUsers = reasonFor('the class that finds users', after.userClasses);

  return ({ controls, checks }) => {
    // The name of an extension's check ends in that of the method which it calls.
    const called = checks.map((check) => check.slice(check.lastIndexOf(' ') + 1));
    const guards = [...controls.map(describeControl), ...checks, ...called];
    const own = guards.map((guard) => reasons.get(guard)).find(Boolean);
    return own ?? (controls.some(({ kind }) => kind.needsUser) ? ofUsers : undefined);
  };
}

/** From the name of each service that is another class now to the name of that class. */
function swapsBetween(before: Model, after: Model): Map<string, string> {
  const swaps = new Map<string, string>();
  for (const name of [...before.services.keys(), ...after.services.keys()]) {
    const [old, current = name] = [before, after].map(({ services }) => services.get(name)?.value);
    if ((old ?? name) !== current) swaps.set(name, current);
  }
  return swaps;
}

/** By the words with which a way names them. */
function guardClassesOf({
  model,
  controlsByKind,
  calls,
}: Inspected): Map<string, readonly Class[]> {
  const guards = new Map<string, readonly Class[]>();
  for (const control of [...controlsByKind.values()].flat()) {
    guards.set(describeControl(control), classesOfControl(control));
  }
  for (const { handler } of calls) guards.set(handler.name, [handler.type]);
  for (const { kind, name, type } of model.components) {
    if (kind === 'filter') guards.set(describeFilter({ filter: name }), [type]);
  }
  return guards;
}

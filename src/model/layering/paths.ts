import type { Control, PathControls } from '../controls.js';
import type { PathChange } from '../layer.js';
import { describePattern } from '../patterns.js';
import type { Problems } from '../problems.js';
import { linkChanges } from './change-controls.js';
import type { ClassNames } from './class-names.js';

/** A `<path>` only adds: what is over a route, or on it, stays. */
export function linkPath(
  { pattern, changes, origin }: PathChange,
  names: ClassNames,
  problems: Problems,
): PathControls {
  const owner = `path ${describePattern(pattern)}`;
  const controls = linkChanges(changes, names).flatMap(({ adds, removal, opens }): Control[] => {
    if (removal ?? opens) {
      const message =
        'A <path> adds controls, and removes none. Remove one from a route under <request ref>, or narrow the <path> that has it.';
      problems.add('no-effect', removal ?? origin, message);
    }
    return adds.map((control) => ({ ...control, owner, path: pattern }));
  });
  return { pattern, controls, origin };
}

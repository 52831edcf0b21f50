import type { Control } from '../model/controls.js';
import { placeOf } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import type { Decorations } from './records.js';

/** What one class of a lineage says of itself and of the method. */
export interface Level {
  readonly ofClass: Decorations | undefined;
  readonly ofMethod: Decorations | undefined;
}

/** A handler's controls: those of its classes, then those of its method. Base classes come first. */
export function readControls(
  levels: readonly Level[],
  owner: string,
  problems: Problems,
): Control[] {
  let ofClasses: Control[] = [];
  const ofMethods: Control[] = [];
  for (const { ofClass, ofMethod } of levels) {
    for (const { value, origin } of [...(ofClass?.mistakes ?? []), ...(ofMethod?.mistakes ?? [])]) {
      problems.add('bad-value', origin, value);
    }
    for (const control of ofClass?.controls ?? []) {
      reportClash(control, ofClass?.controls ?? [], problems);
      warnOfInherited(control, ofClasses, problems);
      ofClasses.push({ ...control, owner, ofClass: true });
    }
    ofMethods.push(...(ofMethod?.controls ?? []).map((control) => ({ ...control, owner })));
    for (const control of ofMethod?.controls ?? []) {
      reportClash(control, ofMethods, problems);
      ofClasses = ofClasses.filter((other) => !control.kind.lifts?.(other));
    }
  }
  return [...ofClasses, ...ofMethods];
}

function reportClash(control: Control, beside: readonly Control[], problems: Problems): void {
  const guard = beside.find((other) => control.kind.lifts?.(other));
  if (!guard) return;
  const message = `This cannot be both ${control.kind.describe(control)} and ${behind(guard)}. Remove one of the two decorators.`;
  problems.add('misplaced-decorator', control.origin, message);
}

function warnOfInherited(
  control: Control,
  inherited: readonly Control[],
  problems: Problems,
): void {
  const guard = inherited.find((other) => control.kind.lifts?.(other));
  if (!guard || guard.origin.member === control.origin.member) return;
  const message = `This class is not ${control.kind.describe(control)}: it stays ${behind(guard)}. Put the decorator on each method that is to be open.`;
  problems.add('no-effect', control.origin, message);
}

function behind(guard: Control): string {
  return `behind the guard "${guard.kind.describe(guard)}" of ${placeOf(guard.origin)}`;
}

import { narrowestLast, type Control } from '../../model/controls.js';

/** Closes a route or a path. One that `loosens` exempts it from those over it. */
export interface Closure extends Control {
  /** Who still gets in: nobody if absent, and every user if empty. */
  readonly roles?: readonly string[];
  readonly retryAfterMs?: number;
  /** An exemption that only lets users log in, and so lifts no closure that is for everyone. */
  readonly isForLogin?: boolean;
}

export function withoutExempted(controls: readonly Closure[]): Closure[] {
  let closures: Closure[] = [];
  for (const control of narrowestLast(controls)) {
    if (!control.loosens) closures.push(control);
    else closures = closures.filter(({ roles }) => control.isForLogin && !roles);
  }
  return closures;
}

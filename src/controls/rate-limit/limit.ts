import type { Control } from '../../model/controls.js';

export interface Rate {
  readonly to: number;
  readonly perMs: number;
  /** `ip`, `user`, or `field:` and a name. */
  readonly by: string;
  readonly name: string | undefined;
}

export type Limit = Control & Rate;

/** Where one client stands, with the request at hand. */
export interface Tally {
  readonly count: number;
  /** Until its window ends. */
  readonly leftMs: number;
}

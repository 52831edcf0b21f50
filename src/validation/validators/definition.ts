/** A validator with its argument applied. `test` never sees an empty value. */
export interface Check {
  test(value: string): boolean;
  /** What the field "must" do, such as `be a number`. */
  readonly demand: string;
}

/** Says what an argument should have been, such as `a number`. */
export class BadArgument extends Error {}

/** What was typed after the command's name. */
export interface Invocation {
  readonly operands: readonly string[];
  readonly entry?: string;
  readonly config?: readonly string[];
  readonly from?: string;
  readonly json?: boolean;
  readonly syntax?: boolean;
  readonly strict?: boolean;
}

export const exitCodes = {
  fine: 0,
  /** The application has a problem, or a change opens something. */
  finding: 1,
  /** The command could not do its work. */
  failed: 2,
} as const;

/** Resolves to the exit code. */
export type Command = (invocation: Invocation) => Promise<number>;

/** Stops a command with a message that says what to do, and no stack. */
export class CommandError extends Error {}

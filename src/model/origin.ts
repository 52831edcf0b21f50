/** Where a setting was made: a place in a file, a member of a class, or both. */
export interface Origin {
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** `Class` or `Class.method` for code, or the name of an option of `bootstrap()`. */
  readonly member?: string;
}

export interface Sourced<T> {
  readonly value: T;
  readonly origin: Origin;
}

export function optionOrigin(name: string): Origin {
  return { member: `the option ${name}` };
}

/** `Class.method` for code, `file:line:column` for a file. */
export function placeOf({ file, line, column, member }: Origin): string {
  return member ?? [file, line, column].filter((part) => part !== undefined).join(':');
}

export function inMember({ file, line, column }: Origin, member: string): Origin {
  return { file, line, column, member };
}

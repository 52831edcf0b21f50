import { catalogue, type ProblemCode } from './codes.js';
import { placeOf, type Origin } from './origin.js';

/** One mistake in the code, the options or an XML file. */
export interface Problem {
  /** Such as `unknown-route`. Codes keep their meaning in later releases. */
  readonly code: string;
  /** What is wrong, and how to fix it. */
  readonly message: string;
  /** Where it is: `file:line:column` for XML, and `Class.method` for code. */
  readonly place: string;
}

/** Gives `file:line` for an origin in code. */
export type Locate = (origin: Origin) => string | undefined;

const locations = new WeakMap<Problem, () => string | undefined>();

/** The file and line of a problem whose place is the name of a class, a member or an option. */
export function sourceOf(problem: Problem): string | undefined {
  return locations.get(problem)?.();
}

export function describeProblem({ code, message, place }: Problem): string {
  return `${place}: ${message} [${code}]`;
}

function lineOf(problem: Problem): string {
  const source = sourceOf(problem);
  return `  ${source ? `${source}: ` : ''}${describeProblem(problem)}\n`;
}

/** The application cannot start. The message is a report of every mistake that was found. */
export class StartupError extends Error {
  override readonly name = 'StartupError';
  /** The mistakes, one by one. */
  declare readonly problems: readonly Problem[];

  constructor(problems: readonly Problem[], options?: ErrorOptions) {
    const count = problems.length === 1 ? '1 problem' : `${problems.length} problems`;
    const lines = problems.map(lineOf);
    super(`Foyer found ${count}:\n\n${lines.join('')}`, options);
    // Node prints an uncaught error's enumerable fields, which would show every problem twice.
    Object.defineProperty(this, 'problems', { value: problems });
  }
}

/** Collects mistakes, so that one start reports all of them. */
export class Problems {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  readonly #seen = new Set<string>();
  /** Set once the application's classes are known. */
  locate: Locate | undefined;

  add(code: ProblemCode, origin: Origin, message: string): void {
    const problem = { code, message, place: placeOf(origin) };
    const description = describeProblem(problem);
    if (this.#seen.has(description)) return;
    this.#seen.add(description);
    locations.set(problem, () => this.locate?.(origin));
    (catalogue[code] === 'error' ? this.errors : this.warnings).push(problem);
  }

  throwIfAny(): void {
    if (this.errors.length > 0) throw new StartupError(this.errors);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

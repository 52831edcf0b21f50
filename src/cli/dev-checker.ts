import { execFile, type ChildProcess } from 'node:child_process';
import type { Problem } from '../model/problems.js';
import { asksForTypes } from './checking.js';
import { stop } from './dev-server.js';
import { ownCopy } from './packages.js';
import { describeProblems } from './problems.js';
import { print } from './terminal.js';

interface Checked {
  readonly problems: readonly Problem[];
  readonly warnings: readonly Problem[];
}

/** The server reports the rest itself, and has no column for a view or a handler. */
const exactPlace = /\.(eta|[cm]?[jt]sx?):\d+:\d+$/;

/** Runs `foyer types` and `foyer check` beside the server. A newer change ends an older run. */
export class DevChecker {
  #child: ChildProcess | undefined;
  #turn = 0;
  #isPaused = false;
  #declaring: Promise<boolean> | undefined;
  #hasReported = false;

  constructor(private readonly options: readonly string[]) {}

  /** For as long as the compiler reads the declarations and writes the application. */
  pause(): Promise<void> {
    this.#isPaused = true;
    this.#turn++;
    return stop(this.#child);
  }

  /** Calls `onSettled` if the declarations stay as they are, so that no compilation follows. */
  async resume(onSettled?: () => void): Promise<void> {
    this.#isPaused = false;
    const turn = ++this.#turn;
    if (!asksForTypes()) return onSettled?.();
    this.#declaring = this.#declare(turn, onSettled);
    if (await this.#declaring) await this.#check(turn);
  }

  async refresh(): Promise<void> {
    const turn = this.#turn;
    // If it were cut short, nobody could tell whether the declarations have changed.
    await this.#declaring;
    if (turn === this.#turn && !this.#isPaused) await this.resume();
  }

  async #declare(turn: number, onSettled?: () => void): Promise<boolean> {
    await stop(this.#child);
    const types = await this.#run<{ changed: boolean }>('types', turn);
    const isSettled = turn === this.#turn && !types?.changed;
    if (isSettled) onSettled?.();
    return isSettled;
  }

  async #check(turn: number): Promise<void> {
    const checked = await this.#run<Checked>('check', turn);
    if (!checked || turn !== this.#turn) return;
    const problems = checked.problems.filter(({ place }) => exactPlace.test(place));
    const warnings = checked.warnings.filter(({ place }) => exactPlace.test(place));
    const hasFindings = problems.length + warnings.length > 0;
    if (hasFindings || this.#hasReported) print(...describeProblems(problems, warnings));
    this.#hasReported = hasFindings;
  }

  /** Nothing, if the application does not load. The server says why. */
  #run<Answer>(command: string, turn: number): Promise<Answer | undefined> {
    if (turn !== this.#turn) return Promise.resolve(undefined);
    const args = [ownCopy.command, command, '--json', ...this.options];
    const env = { NODE_ENV: 'development', ...process.env };
    return new Promise((done) => {
      this.#child = execFile(process.execPath, args, { env, maxBuffer: Infinity }, (_, stdout) => {
        done(stdout.endsWith('}\n') ? JSON.parse(stdout) : undefined);
      });
    });
  }
}

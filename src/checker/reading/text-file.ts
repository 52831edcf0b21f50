import { readFileSync } from 'node:fs';
import { relative, sep } from 'node:path';
import type { Origin } from '../../model/origin.js';

const lineBreak = /\r\n|[\n\r\u2028\u2029]/g;

/** Converts between offsets and the lines and columns that TypeScript and editors count. */
export class TextFile {
  #lineStarts: readonly number[] | undefined;

  /** `name` is what a report calls the file. */
  constructor(
    readonly name: string,
    readonly text: string,
  ) {}

  static read(path: string, name: string): TextFile {
    return new TextFile(name, readFileSync(path, 'utf8').replace(/^\ufeff/, ''));
  }

  offsetOf(line: number, column: number): number {
    return (this.#starts()[line - 1] ?? 0) + column - 1;
  }

  originOf(offset: number): Origin {
    const starts = this.#starts();
    const index = starts.findLastIndex((start) => start <= offset);
    return { file: this.name, line: index + 1, column: offset - (starts[index] ?? 0) + 1 };
  }

  #starts(): readonly number[] {
    const endOf = (found: RegExpExecArray): number => found.index + found[0].length;
    return (this.#lineStarts ??= [0, ...Array.from(this.text.matchAll(lineBreak), endOf)]);
  }
}

/** What a report calls a source file. */
export function nameOf(path: string): string {
  return relative('.', path).replaceAll(sep, '/');
}

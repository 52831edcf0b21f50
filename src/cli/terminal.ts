import { isAbsolute, relative } from 'node:path';
import { stripVTControlCharacters, styleText } from 'node:util';
import { placeOf, type Origin } from '../model/origin.js';

type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

export function paint(style: Style, text: string): string {
  const hasColour = process.stdout.isTTY && process.stdout.hasColors();
  return hasColour && text !== '' ? styleText(style, text) : text;
}

const writeOutput = process.stdout.write.bind(process.stdout);

/** Leaves standard output to `print`, so that an application's own logging cannot spoil a report. */
export function reserveOutput(): void {
  process.stdout.write = process.stderr.write.bind(process.stderr);
  // A reader such as `head` may leave early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
}

/** Resolves once all that was printed has left the process. */
export async function flushOutput(): Promise<void> {
  await new Promise((done) => process.stderr.write('', done));
  await new Promise((done) => writeOutput('', done));
}

export function print(...lines: readonly string[]): void {
  writeOutput(`${lines.join('\n')}\n`);
}

export function printError(...lines: readonly string[]): void {
  const text = `${lines.join('\n')}\n`;
  process.stderr.write(process.stderr.isTTY ? text : stripVTControlCharacters(text));
}

export function printFailure(message: string): void {
  printError(`${paint('red', 'foyer:')} ${message}`);
}

/** A line of Foyer's own, between those of the application and the compiler. */
export function say(message: string): void {
  print(`${paint('cyan', 'foyer')} ${message}`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

/** A longer cell, such as a header's value, pushes only its own row to the right. */
const widestAligned = 80;

/** Rows of cells as lines in which the columns are aligned. */
export function aligned(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.slice(0, -1).forEach((cell, column) => {
      const width = widthOf(cell);
      if (width <= widestAligned) widths[column] = Math.max(widths[column] ?? 0, width);
    });
  }
  const padded = (cell: string, column: number): string =>
    cell + ' '.repeat(Math.max(0, (widths[column] ?? 0) - widthOf(cell)));
  return rows.map((row) => (indent + row.map(padded).join('  ')).trimEnd());
}

const wideCharacters = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{EPres}]/gu;

function widthOf(cell: string): number {
  const text = stripVTControlCharacters(cell).replace(/\p{Mn}/gu, '');
  return [...text].length + (text.match(wideCharacters)?.length ?? 0);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** `file:line`, which terminals and editors can open. */
export function locationOf(origin: Origin): string {
  const { file, line } = origin;
  if (file === undefined) return placeOf(origin);
  const path = isAbsolute(file) ? relative('.', file) : file;
  return line === undefined ? path : `${path}:${line}`;
}

import { isAbsolute, relative } from 'node:path';
import { stripVTControlCharacters, styleText } from 'node:util';
import type { Origin } from '../model/origin.js';
import { placeOf } from '../model/origin.js';

type Style = 'bold' | 'dim' | 'red' | 'green' | 'yellow' | 'cyan';

export function paint(style: Style, text: string): string {
  const hasColour = process.stdout.isTTY && process.stdout.hasColors();
  return hasColour && text !== '' ? styleText(style, text) : text;
}

export function print(...lines: readonly string[]): void {
  process.stdout.write(`${lines.join('\n')}\n`);
}

export function printJson(value: unknown): void {
  print(JSON.stringify(value, undefined, 2));
}

/** Rows of cells as lines in which the columns are aligned. */
export function aligned(rows: readonly (readonly string[])[], indent = ''): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    row.slice(0, -1).forEach((cell, column) => {
      widths[column] = Math.max(widths[column] ?? 0, widthOf(cell));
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

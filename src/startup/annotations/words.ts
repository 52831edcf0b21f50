import tokenize from 'js-tokens';
import { insignificant } from '../../container/outline.js';
import { textOf } from '../../container/source-places.js';

export type Words = readonly string[];

export interface Source {
  readonly file: string;
  /** Its tokens, without comments and spaces. */
  readonly words: Words;
  /** The line of each word. */
  readonly lines: readonly number[];
}

/** Reads each file once. One that is missing, as on a server, has no words. */
export class Sources {
  readonly #read = new Map<string, Source>();

  get(file: string): Source {
    const source = this.#read.get(file) ?? read(file);
    this.#read.set(file, source);
    return source;
  }
}

function read(file: string): Source {
  const words: string[] = [];
  const lines: number[] = [];
  let line = 1;
  for (const { type, value } of tokenize(textOf(file))) {
    if (!insignificant.test(type)) {
      // `>>=` closes two lists of type arguments, before a default.
      const pieces = /^>+=?$/.test(value) ? [...value] : [value];
      words.push(...pieces);
      lines.push(...pieces.map(() => line));
    }
    line += value.split('\n').length - 1;
  }
  return { file, words, lines };
}

/** Splits at each separator outside of brackets, up to a bracket that closes an outer one. */
export function split(words: Words, separator: string): Words[] {
  const parts: string[][] = [[]];
  let depth = 0;
  for (const word of words) {
    if (/^[([{<]$/.test(word)) depth++;
    if (/^[)\]}>]$/.test(word) && --depth < 0) break;
    if (depth === 0 && word === separator) parts.push([]);
    else parts.at(-1)?.push(word);
  }
  return parts.filter((part) => part.length > 0);
}

import { dirname, relative, resolve, sep } from 'node:path';
import type { ParsedTemplate } from '../reading/templates.js';

export interface TemplatePlace {
  readonly template: ParsedTemplate;
  readonly offset: number;
}

interface Segment extends TemplatePlace {
  readonly start: number;
  readonly length: number;
  /** Otherwise all of it stands for the one offset. */
  readonly isCopy: boolean;
}

const relativeImport = /(?<=(?:\bimport\s*\(|\bfrom)\s*['"])\.\.?\/[^'"\n]*/g;

/** A file for the compiler, which knows the place in a template that each part of it stands for. */
export class GeneratedText {
  text = '';
  readonly #segments: Segment[] = [];

  constructor(readonly path: string) {}

  write(text: string): void {
    this.text += text;
  }

  /** Writes Foyer's own code, whose errors are those of this place. */
  writeFor(place: TemplatePlace, text: string): void {
    this.#add(place, text, false);
  }

  /** Writes the template's own text, with its relative imports as seen from this file. */
  copy({ template, offset }: TemplatePlace, text: string): void {
    let done = 0;
    for (const { 0: specifier, index } of text.matchAll(relativeImport)) {
      this.#add({ template, offset: offset + done }, text.slice(done, index), true);
      const target = resolve(dirname(template.path), specifier);
      this.writeFor({ template, offset: offset + index }, this.specifierOf(target));
      done = index + specifier.length;
    }
    this.#add({ template, offset: offset + done }, text.slice(done), true);
  }

  specifierOf(file: string): string {
    const path = relative(dirname(this.path), file).replaceAll(sep, '/');
    return path.startsWith('../') ? path : `./${path}`;
  }

  /** Nothing, for code that stands for no place. */
  placeOf(at: number): TemplatePlace | undefined {
    const segment = this.#segments.findLast(({ start }) => start <= at);
    if (!segment || at >= segment.start + segment.length) return undefined;
    const { template, offset, start, isCopy } = segment;
    return { template, offset: isCopy ? offset + at - start : offset };
  }

  #add(place: TemplatePlace, text: string, isCopy: boolean): void {
    this.#segments.push({ ...place, start: this.text.length, length: text.length, isCopy });
    this.text += text;
  }
}

export function quoted(text: string): string {
  return JSON.stringify(text);
}

export function unionOf(texts: Iterable<string>): string {
  return [...new Set(texts)].map(quoted).join(' | ') || 'never';
}

import { inSource } from '../../container/source-places.js';
import type { Handler } from '../../model/handlers.js';
import { split, type Source, type Sources, type Words } from './words.js';

export interface Annotations {
  readonly source: Source;
  /** The type that is written after each parameter. */
  readonly types: readonly Words[];
}

/** Nothing where the handler's TypeScript source is absent, or no longer fits the build. */
export function annotationsOf(handler: Handler, sources: Sources): Annotations | undefined {
  const { origin, method } = handler;
  if (origin.file === undefined) return undefined;
  const { file, line = 1 } = inSource(origin.file, origin);
  if (!/\.[cm]?ts$/.test(file)) return undefined;

  const source = sources.get(file);
  const { words, lines } = source;
  const isDeclaredAt = (word: string, index: number): boolean =>
    word === method &&
    (lines[index] ?? 0) >= line &&
    words[index + 1] === '(' &&
    !/^[@.]$/.test(words[index - 1] ?? '');
  const start = words.findIndex(isDeclaredAt);
  if (start < 0) return undefined;
  const parameters = split(words.slice(start + 2), ',');
  if (parameters.length !== handler.arguments.length) return undefined;
  return { source, types: parameters.map(typeOf) };
}

function typeOf(parameter: Words): Words {
  const [withoutDefault = []] = split(parameter, '=');
  return split(withoutDefault, ':')[1] ?? [];
}

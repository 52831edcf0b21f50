import type { Layer } from '../model/layer.js';
import type { Model } from '../model/model.js';
import type { Sourced } from '../model/origin.js';
import type { Problems } from '../model/problems.js';
import { didYouMean } from '../model/suggest.js';

type Parameters = ReadonlyMap<string, Sourced<unknown>>;

/** Any two shorter names are close to each other. */
const shortestName = 4;

/**
 * A misspelt parameter overrides nothing, and the old value stays. A name is declared by a
 * `@Setting`, or by an earlier file.
 */
export function warnOfMisspeltParameters(
  model: Model,
  layers: readonly Layer[],
  settingNames: () => readonly string[],
  problems: Problems,
): void {
  if (model.parameters.size > 0) {
    warn(
      layers.map(({ parameters }) => parameters),
      settingNames(),
      problems,
    );
  }
  const routes = model.routes.filter(({ parameters }) => parameters.size > 1);
  if (routes.length === 0) return;
  const ofRoutes = layers.map(
    ({ servlets, requests = [] }) =>
      new Map([...servlets, ...requests].flatMap(({ parameters }) => [...(parameters ?? [])])),
  );
  for (const { parameters } of routes) {
    const stated = ofRoutes.map((file) => only(parameters.keys(), file));
    warn(stated, [], problems);
  }
}

function only(names: Iterable<string>, file: Parameters): Parameters {
  const found = new Map<string, Sourced<unknown>>();
  for (const name of names) {
    const parameter = file.get(name);
    if (parameter) found.set(name, parameter);
  }
  return found;
}

function warn(files: readonly Parameters[], settings: readonly string[], problems: Problems): void {
  const declared = new Set(settings);
  for (const file of files) {
    // A file that sets both of two names means both.
    const unset = [...declared].filter((name) => !file.has(name));
    for (const [name, { origin }] of file) {
      if (declared.has(name) || name.length < shortestName) continue;
      const hint = didYouMean(
        name,
        unset.filter((other) => !differInNumber(name, other)),
      );
      const message = `No @Setting and no earlier file has the parameter "${name}".${hint}`;
      if (hint) problems.add('doubtful-name', origin, message);
    }
    for (const name of file.keys()) declared.add(name);
  }
}

function differInNumber(one: string, other: string): boolean {
  return one.replace(/\d/g, '') === other.replace(/\d/g, '');
}

import type { Sourced } from '../origin.js';
import {
  describePattern,
  matchesUrlPattern,
  type RoutePattern,
  type UrlPattern,
} from '../patterns.js';

/**
 * Spells a pattern so that it can match inside the mappings of a front servlet: under `*.do` the
 * id `list` also answers `list.do`, and under `/app/*` the path `/list` answers `/app/list`.
 */
export function placeWithin(
  stated: Sourced<RoutePattern>,
  within: readonly UrlPattern[] | undefined,
): Sourced<RoutePattern>[] {
  if (!within?.length) return [stated];
  const { value, origin } = stated;
  const placed = within.map((mapping) => placeIn(value, mapping));
  const distinct = new Map(placed.map((pattern) => [describePattern(pattern), pattern]));
  return [...distinct.values()].map((pattern) => ({ value: pattern, origin }));
}

function placeIn(pattern: RoutePattern, mapping: UrlPattern): RoutePattern {
  if (pattern.kind === 'segment' && mapping.kind === 'extension') {
    const fits = matchesUrlPattern(mapping, pattern.name);
    return fits ? pattern : { ...pattern, name: `${pattern.name}.${mapping.extension}` };
  }
  if (pattern.kind === 'prefix' && mapping.kind === 'prefix') {
    const fits = matchesUrlPattern(mapping, pattern.prefix);
    return fits ? pattern : { ...pattern, prefix: mapping.prefix + pattern.prefix };
  }
  if (pattern.kind !== 'path' && pattern.kind !== 'exact') return pattern;
  if (matchesUrlPattern(mapping, pattern.path)) return pattern;

  if (mapping.kind === 'prefix') return { ...pattern, path: mapping.prefix + pattern.path };
  if (pattern.path === '/') return mapping;
  if (mapping.kind !== 'extension') return pattern;
  return { ...pattern, path: `${pattern.path}.${mapping.extension}` };
}

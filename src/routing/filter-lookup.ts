import { none } from '../model/groups.js';
import type { Dispatcher, FilterMapping, Model } from '../model/model.js';
import { PatternIndex } from './pattern-index.js';
import type { Resolution } from './resolution.js';

export type FilterLookup = (found: Resolution, dispatcher: Dispatcher) => readonly FilterMapping[];

/** As in the Servlet specification: filters by pattern, then by name, and each one once. */
export function compileFilterLookup({ filterMappings }: Model): FilterLookup {
  if (filterMappings.length === 0) return () => none;
  const withPattern = filterMappings.filter((mapping) => 'pattern' in mapping);
  const byPattern = new PatternIndex(withPattern, ({ pattern }) => pattern);
  const byName = filterMappings.filter((mapping) => 'routeId' in mapping);

  return (found, dispatcher) => {
    const name = found.route?.id ?? (found.kind === 'view' ? 'jsp' : 'default');
    const named = byName.filter(({ routeId }) => routeId === name || routeId === '*');
    const matching = [...byPattern.matching(found.spellings), ...named].filter((mapping) =>
      mapping.dispatchers.includes(dispatcher),
    );
    return matching.filter(
      (mapping, index) => matching.findIndex(({ filter }) => filter === mapping.filter) === index,
    );
  };
}

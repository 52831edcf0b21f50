import type { Model } from '../model/model.js';
import { describePattern, matchesUrlPattern } from '../model/patterns.js';
import type { Problems } from '../model/problems.js';
import type { Resources } from '../routing/resolution.js';

function beginsWith(path: string, prefix: string): boolean {
  return matchesUrlPattern({ kind: 'prefix', prefix }, path);
}

/** A guard whose pattern was copied from the browser's address bar would guard nothing. */
export function warnOfPrefixedPatterns(
  model: Model,
  resources: Resources,
  problems: Problems,
): void {
  const contextPath = model.settings.contextPath?.value ?? '';
  const proxyPrefix = model.settings.proxyPrefix?.value ?? '';
  const isServed = (prefix: string): boolean =>
    resources.findFile(prefix) !== undefined ||
    resources.hasPageFolder(prefix) ||
    model.routes.some(({ patterns }) =>
      patterns.some(({ value }) => beginsWith(describePattern(value), prefix)),
    );
  const prefixes = [proxyPrefix + contextPath, proxyPrefix, contextPath].filter(
    (prefix) => prefix !== '' && !isServed(prefix),
  );
  if (prefixes.length === 0) return;

  for (const entry of [...model.pathControls, ...model.constraints, ...model.filterMappings]) {
    const written = 'pattern' in entry ? describePattern(entry.pattern) : '';
    const prefix = prefixes.find((one) => beginsWith(written, one));
    if (prefix === undefined) continue;
    const message = `The pattern ${written} begins with ${prefix}, and no route or file does. A pattern is written without the contextPath and the proxyPrefix: ${written.slice(prefix.length) || '/'}`;
    problems.add('doubtful-name', entry.origin, message);
  }
}

import { groupPlaceholder, type RuleAction } from './model.js';
import type { Problems } from '../../model/problems.js';
import { isLocalUrl } from '../../model/routes.js';
import { quote, type XmlElement } from '../../xml/element.js';
import { boolean, text } from '../../xml/values.js';

export function readResponse(
  element: XmlElement,
  groupCount: number,
  problems: Problems,
): RuleAction<never> | undefined {
  const redirect = element.attribute('redirect', boolean)?.value ?? false;
  const hasPath = element.attributes.has('path');
  if (hasPath && element.attributes.has('url')) {
    const message = '<response> has both "url" and "path", which mean the same. Remove one.';
    problems.add('bad-value', element.origin, message);
  }
  const target = element.requiredAttribute(hasPath ? 'path' : 'url', text);
  if (!target) return undefined;
  const mistake = mistakeIn(target.value, redirect, groupCount);
  if (mistake) {
    problems.add('bad-value', target.origin, `The URL ${quote(target.value)} ${mistake}`);
    return undefined;
  }
  // A forward is below the context path anyway.
  const url = redirect ? target.value : target.value.replace(/^(#\{contextPath\})?\/?/, '/');
  return { kind: 'response', url, redirect, origin: element.origin };
}

function mistakeIn(url: string, redirect: boolean, groupCount: number): string | undefined {
  const unknown = /#\{(?!\d+\}|contextPath\})[^}]*\}?/.exec(url)?.[0];
  if (unknown) return `has ${unknown}. Only #{contextPath} and #{1}, #{2}… are replaced.`;
  for (const [placeholder, number] of url.matchAll(groupPlaceholder)) {
    if (Number(number) > groupCount) {
      return `has ${placeholder}, but the pattern has no such group. Put that part in parentheses.`;
    }
  }
  if (!redirect && !isLocalUrl(url)) {
    return 'is on another site, which no forward can reach. Add redirect="true".';
  }
  if (redirect && leavesHostOpen(url)) {
    return 'would let a client choose the host. Use groups only in the path and the query.';
  }
  return undefined;
}

/** A group may follow a complete host directly, as it then begins the path. */
function leavesHostOpen(url: string): boolean {
  const marked = url.replace(groupPlaceholder, '\0').replaceAll('\\', '/');
  const [, scheme = '', host] = /^([^/?#]*:)?(?:\/\/([^/?#]*))?/.exec(marked) ?? [];
  if (!marked.includes('\0') || (scheme === '' && host === undefined)) return false;
  return scheme.includes('\0') || !/^[^\0]*[^\0.:@-]\0*$/.test(host ?? '');
}

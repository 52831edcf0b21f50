import { Refusal } from '../../http/errors.js';
import { groupPlaceholder, type DispatchRule, type Groups } from './model.js';
import { encodePath, withoutQuery, withSlashes } from '../../routing/canonical-path.js';

/** The scheme and host, the path, and the query with the fragment. */
const urlParts = /^((?:[a-z][a-z\d+.-]*:)?\/\/[^/?#]*)?((?:#\{\w+\}|[^?#])*)(.*)$/is;

/**
 * Fills in a response's URL. A group is only ever data: it cannot change the host, climb out of a
 * folder, or add a query, a parameter or a header.
 */
export function compileTarget(url: string): (groups: Groups, contextPath: string) => string {
  const [, site = '', path = '', query = ''] = urlParts.exec(url) ?? [];
  const hasGroups = path.search(groupPlaceholder) >= 0;
  const ownDotSegments = countDotSegments(path);
  const isAbsolute = site !== '' || /^(\/|#\{contextPath\})/.test(path);

  function fillPath(groups: Groups, contextPath: string): string {
    const [before, after] = path.startsWith('#{contextPath}')
      ? [contextPath, path.slice('#{contextPath}'.length)]
      : ['', path];
    const filled = fill(after, groups, contextPath, encodeSegments);
    if (countDotSegments(filled) > ownDotSegments) {
      throw new Refusal(400, 'The path would lead out of its folder.');
    }
    const needsSlash = isAbsolute && (filled !== '' || site + before === '');
    const rooted = needsSlash && !filled.startsWith('/') ? `/${filled}` : filled;
    return before + (hasGroups ? rooted.replace(/\/{2,}/g, '/') : rooted);
  }

  return (groups, contextPath) =>
    site + fillPath(groups, contextPath) + fill(query, groups, contextPath, encode);
}

/** A redirect from one spelling of a page to another must leave that other spelling alone. */
export function compileLoopCheck({
  action,
}: DispatchRule): (groups: Groups, contextPath: string, path: string) => boolean {
  if (action.kind !== 'response' || !action.redirect) return () => false;
  const targetOf = compileTarget(action.url);
  return (groups, contextPath, path) =>
    groups[0] !== path &&
    withoutQuery(targetOf(groups, contextPath)) === contextPath + encodePath(path);
}

function fill(
  template: string,
  groups: Groups,
  contextPath: string,
  escape: (text: string) => string,
): string {
  return template
    .replaceAll('#{contextPath}', () => contextPath)
    .replace(groupPlaceholder, (_, number: string) => escape(groups[Number(number)] ?? ''));
}

function encode(text: string): string {
  return encodeURIComponent(withSlashes(text).toWellFormed());
}

function encodeSegments(text: string): string {
  return text.split('/').map(encode).join('/');
}

function countDotSegments(path: string): number {
  return path.split('/').filter((segment) => segment === '.' || segment === '..').length;
}

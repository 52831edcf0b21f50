import { unescape } from 'node:querystring';
import type { Sourced } from '../../model/origin.js';
import { urlPatternForms, type UrlPattern } from '../../model/patterns.js';
import type { Problems } from '../../model/problems.js';
import type { XmlElement } from '../../xml/element.js';
import type { ValueType } from '../../xml/values.js';

/** `root` is the empty pattern. */
export type MappingPattern = UrlPattern | { readonly kind: 'root' };

export const everyPath: UrlPattern = { kind: 'prefix', prefix: '' };
const rootPath: UrlPattern = { kind: 'exact', path: '/' };

/** Section 12.2 of the Servlet specification. Like Tomcat, it refuses `/a/*.ext` and decodes `%20`. */
export const servletPattern: ValueType<MappingPattern> = {
  parse(encoded) {
    const text = unescape(encoded);
    if (text === '') return { kind: 'root' };
    if (text === '/') return { kind: 'default' };
    if (/^\*\.[^/]+$/.test(text)) return { kind: 'extension', extension: text.slice(2) };
    if (!text.startsWith('/') || /\*\.|[\r\n]/.test(text)) return undefined;
    if (text.endsWith('/*')) return { kind: 'prefix', prefix: text.slice(0, -2) };
    return { kind: 'exact', path: text };
  },
  cure: urlPatternForms,
};

/** For a filter, `/` is the root alone, and Tomcat takes `*` for `/*`. */
export const filterPattern: ValueType<MappingPattern> = {
  parse(text) {
    if (text === '*') return everyPath;
    return text === '/' ? rootPath : servletPattern.parse(text);
  },
  cure: urlPatternForms,
};

export const localPath: ValueType<string> = {
  parse: (text) => (/^\/(?![/\\])/.test(text) ? text : undefined),
  cure: 'Write a path in the application that starts with /.',
};

/** The page to which an error or a login is forwarded. */
export function pageIn(parent: XmlElement, name: string, problems: Problems): string | undefined {
  const page = parent.requiredChild(name)?.content(localPath);
  if (page && /^\/WEB-INF\/.*\.html?$/.test(page.value)) {
    const message = `${page.value} is never shown, since no file is served from WEB-INF.`;
    problems.add('no-effect', page.origin, `${message} Move it to public/, or make it a view.`);
  }
  return page?.value;
}

export function toUrlPattern(pattern: MappingPattern): UrlPattern {
  return pattern.kind === 'root' ? rootPath : pattern;
}

/** The `<url-pattern>`s of an element, with a warning for those that only look like wildcards. */
export function patternsOf(
  parent: XmlElement,
  type: ValueType<MappingPattern>,
  problems: Problems,
): Sourced<MappingPattern>[] {
  return parent.all('url-pattern').flatMap((element) => {
    const pattern = element.content(type);
    const flaw = pattern && flawOf(element.text);
    if (flaw) {
      const message = `The pattern ${element.text} ${flaw}. ${urlPatternForms}`;
      problems.add('no-effect', element.origin, message);
    }
    return pattern ?? [];
  });
}

function flawOf(text: string): string | undefined {
  if (/^\*\..*\./.test(text)) return 'matches nothing, since an extension follows the last dot';
  if (text.includes('//')) return 'matches nothing, since // in the path of a request becomes /';
  const literalPart = text.replace(/^\*|\/\*$/g, '');
  return literalPart.includes('*') ? 'has a * that matches only a * in the URL' : undefined;
}

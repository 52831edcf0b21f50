import type { HeadTag } from '../model.js';
import type { Problems } from '../../../model/problems.js';
import type { XmlElement } from '../../../xml/element.js';
import { text, textOrEmpty } from '../../../xml/values.js';

/** Nothing for an element that is not a tag for the head. */
export function readTag(element: XmlElement, problems: Problems): HeadTag | undefined {
  const optional = (name: string): string | undefined => element.attribute(name, text)?.value;
  const required = (name: string): string | undefined =>
    element.requiredAttribute(name, text)?.value;
  const tag = (name: HeadTag['name'], attributes: HeadTag['attributes']): HeadTag => ({
    name,
    attributes,
    text: element.text || undefined,
    origin: element.origin,
  });

  switch (element.name) {
    case 'meta':
      expectOneOf(element, ['name', 'http-equiv'], problems);
      return tag('meta', {
        name: optional('name'),
        'http-equiv': optional('http-equiv'),
        content: element.requiredAttribute('content', textOrEmpty)?.value,
      });
    case 'link':
      return tag('link', {
        rel: required('rel'),
        type: optional('type'),
        href: required('url'),
        title: optional('title'),
        media: optional('media'),
      });
    case 'rss':
    case 'rdf':
      return tag('link', {
        rel: 'alternate',
        type: `application/${element.name}+xml`,
        href: required('url'),
        title: optional('title'),
      });
    case 'stylesheet':
      expectOneOf(element, ['url', 'text'], problems);
      if (element.text !== '') return tag('style', { type: optional('type') });
      return tag('link', { rel: 'stylesheet', type: optional('type'), href: optional('url') });
    case 'script':
      expectOneOf(element, ['url', 'text'], problems);
      return tag('script', { type: optional('type'), src: optional('url') });
    default:
      return undefined;
  }
}

/** Reports an element that has none, or several, of these attributes; `text` is its own text. */
export function expectOneOf(element: XmlElement, names: string[], problems: Problems): void {
  const given = names.filter((name) =>
    name === 'text' ? element.text !== '' : element.attributes.has(name),
  );
  const list = (words: string[], joint: string): string =>
    words.map((name) => (name === 'text' ? 'text inside it' : `"${name}"`)).join(joint);

  if (given.length === 0) {
    const message = `<${element.name}> needs ${list(names, ' or ')}. Add one.`;
    problems.add('missing-value', element.origin, message);
  } else if (given.length > 1) {
    const message = `<${element.name}> has ${list(given, ' and ')}. Keep only one.`;
    problems.add('bad-value', element.origin, message);
  }
}

import type { HeadTag } from './model.js';
import type { Problems } from '../../model/problems.js';
import type { PageScripts } from './assets.js';
import { checkScript } from './scripts.js';

const nonAscii = /[^\0-\x7f]/gu;

export function withContextPath(text: string, contextPath: string): string {
  return text.replaceAll('#{contextPath}', () => contextPath);
}

/** A tag's HTML, in ASCII. */
export function renderTag(
  tag: HeadTag,
  contextPath: string,
  assets: PageScripts,
  problems: Problems,
): string {
  const { name, origin } = tag;
  const attributes = Object.fromEntries(
    Object.entries(tag.attributes).map(([key, value]) => [
      key,
      value && withContextPath(value, contextPath),
    ]),
  );
  const text = withContextPath(tag.text ?? '', contextPath);
  const type = attributes.type?.toLowerCase() ?? 'text/javascript';
  const isClassic = /(java|ecma)script/.test(type);

  if (name === 'meta' || name === 'link') return startTag(name, attributes);
  if (name === 'style') return `${startTag(name, attributes)}${escapeStyle(text)}</style>`;
  if (text === '') return scriptTag(attributes);
  if (isClassic) checkScript(text, origin, problems);
  // As a file, the text runs under `script-src 'self'`.
  if (isClassic || type === 'module') return scriptTag({ ...attributes, src: assets.add(text) });
  if (/json|importmap|speculationrules/.test(type)) return scriptTag(attributes, escapeJson(text));

  if (/<\/script|<!--/i.test(text)) {
    const message = `A script of type "${type}" cannot hold </script or <!--. Remove that.`;
    problems.add('bad-script', origin, message);
  }
  return scriptTag(attributes, text.replace(nonAscii, characterReference));
}

export function scriptTag(attributes: HeadTag['attributes'], text = ''): string {
  return `${startTag('script', attributes)}${text}</script>`;
}

function startTag(name: string, attributes: HeadTag['attributes']): string {
  const written = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}="${escapeAttribute(value)}"`,
  );
  return `<${name}${written.join('')}>`;
}

function escapeAttribute(value: string): string {
  return value.replaceAll('&', '&amp;').replace(/["<>]|[^ -~]/gu, characterReference);
}

function characterReference(character: string): string {
  return `&#${character.codePointAt(0)};`;
}

function escapeStyle(css: string): string {
  const escape = (character: string): string => `\\${character.codePointAt(0)?.toString(16)} `;
  return css.replace(nonAscii, escape).replace(/<(?=\/style)/gi, escape);
}

function escapeJson(json: string): string {
  return json.replace(
    /[<\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

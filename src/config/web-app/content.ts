import { loadIconv } from '../../packages.cjs';
import type { DialectContext } from '../dialect.js';
import type { XmlElement } from '../../xml/element.js';
import { text, type ValueType } from '../../xml/values.js';
import { declare } from './reporting.js';

const welcomeFile: ValueType<string> = {
  // The specification forbids a leading slash, which containers tolerate.
  parse: (value) =>
    /(^|\/)\.\.?(\/|$)/.test(value) ? undefined : text.parse(value.replace(/^\/+/, '')),
  cure: 'Write a name such as index.html.',
};

const mimeType: ValueType<string> = {
  parse: (value) => (/^[\w.+-]+\/[\w.+-]+( *;[ -~]+)?$/.test(value) ? value : undefined),
  cure: 'Write a type such as text/plain.',
};

const encoding: ValueType<string> = {
  parse: (value) => (/^utf-?8$/i.test(value) || isKnownEncoding(value) ? value : undefined),
  cure: 'Write an encoding such as UTF-8, ISO-8859-1 or Shift_JIS.',
};

function isKnownEncoding(name: string): boolean {
  return /^[\w.:-]+$/.test(name) && loadIconv().encodingExists(name);
}

/** Reads the welcome files, the MIME types and the encodings. */
export function readContentSettings(root: XmlElement, { layer, problems }: DialectContext): void {
  const lists = root.all('welcome-file-list');
  if (lists[0]) {
    const files = lists.flatMap((list) => list.all('welcome-file'));
    const value = files.flatMap((file) => file.content(welcomeFile)?.value ?? []);
    layer.settings.welcomeFiles = { value, origin: lists[0].origin };
  }

  for (const mapping of root.all('mime-mapping')) {
    const extension = mapping.requiredChild('extension')?.content(text)?.value;
    const type = mapping.requiredChild('mime-type')?.content(mimeType);
    const key = extension?.replace(/^\*?\./, '').toLowerCase();
    if (key && type) declare(layer.mimeTypes, key, type, 'extension', problems);
  }

  for (const list of root.all('locale-encoding-mapping-list')) {
    for (const mapping of list.all('locale-encoding-mapping')) {
      const locale = mapping.requiredChild('locale')?.content(text)?.value;
      const charset = mapping.requiredChild('encoding')?.content(encoding);
      const tag = locale?.replaceAll('_', '-').toLowerCase();
      if (tag && charset) declare(layer.localeEncodings, tag, charset, 'locale', problems);
    }
  }

  const request = root.child('request-character-encoding')?.content(encoding);
  if (request) layer.settings.requestEncoding = request;
  const response = root.child('response-character-encoding')?.content(encoding);
  if (response) layer.settings.responseEncoding = response;
}

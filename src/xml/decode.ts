import { isUtf8 } from 'node:buffer';
import type { Problems } from '../model/problems.js';
import { locatorFor } from './positions.js';

interface Decoded {
  readonly text: string;
  /** Where the first bytes that fit no character are in the text, or -1. */
  readonly badOffset: number;
}

// How a file starts: with a byte-order mark, or else with `<` or white space. UTF-32 comes first,
// since its starts extend those of UTF-16.
const signatures: readonly (readonly [RegExp, string])[] = [
  [/^efbbbf/, 'UTF-8'],
  [/^(fffe|..00)0000/, 'UTF-32LE'],
  [/^0000(feff|00..)/, 'UTF-32BE'],
  [/^(fffe|..00)/, 'UTF-16LE'],
  [/^(feff|00..)/, 'UTF-16BE'],
];

/** The file's text with `\n` for every line end. Nothing, after reporting why, if there is none. */
export async function decodeXml(
  bytes: Buffer,
  file: string,
  problems: Problems,
): Promise<string | undefined> {
  const encoding = encodingOf(bytes);
  const decoded = encoding === 'UTF-8' ? decodeUtf8(bytes) : await decodeOther(bytes, encoding);
  if (!decoded) {
    const message = `The encoding "${encoding}" is unknown. Save the file as UTF-8, and declare that.`;
    problems.add('bad-encoding', { file, line: 1, column: 1 }, message);
    return undefined;
  }
  if (decoded.badOffset === -1) return normalize(decoded.text);

  const before = normalize(decoded.text.slice(0, decoded.badOffset));
  problems.add(
    'bad-encoding',
    locatorFor(file, before)(before.length),
    `The bytes here are not ${encoding}. Save the file as UTF-8, or declare the encoding that it ` +
      'has, as in <?xml version="1.0" encoding="windows-1252"?>.',
  );
  return undefined;
}

/** The first bytes outrank the declaration, which editors leave as it was when they convert. */
function encodingOf(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  const evident = signatures.find(([signature]) => signature.test(start));
  if (evident) return evident[1];

  const declaration = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]*)/i;
  const declared = declaration.exec(bytes.toString('latin1', 0, 4096))?.[1]?.trim();
  if (!declared || /^(utf-?(8|16|32)|ucs-?[24]|unicode|(us-)?ascii)/i.test(declared)) {
    return 'UTF-8';
  }
  // As in browsers: files that claim Latin-1 hold the euro signs and quotes of its superset.
  return /^(iso[-_]?8859[-_]1|latin-?1)$/i.test(declared) ? 'windows-1252' : declared;
}

function decodeUtf8(bytes: Buffer): Decoded {
  const text = bytes.toString();
  if (isUtf8(bytes)) return { text, badOffset: -1 };
  const repaired = Buffer.from(text);
  const firstChange = repaired.findIndex((byte, index) => byte !== bytes[index]);
  return { text, badOffset: repaired.toString('utf8', 0, firstChange + 1).length - 1 };
}

async function decodeOther(bytes: Buffer, encoding: string): Promise<Decoded | undefined> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(encoding)) return undefined;
  const text = iconv.decode(bytes, encoding);
  if (!encoding.startsWith('UTF-16')) return { text, badOffset: text.indexOf('\uFFFD') };
  const isCutShort = bytes.length % 2 === 1;
  return { text, badOffset: isCutShort ? text.length : text.search(/\p{Surrogate}/u) };
}

function normalize(text: string): string {
  return text.replace(/^\uFEFF+/, '').replace(/\r\n?/g, '\n');
}

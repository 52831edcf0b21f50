import { describe, test } from 'node:test';
import iconv from 'iconv-lite';
import { readableEntries } from '../support/extensions.js';
import { Café, samples } from '../config/samples.js';
import { serveXml } from '../config/support.js';

const declare = (xml, encoding) => `<?xml version="1.0" encoding="${encoding}"?>\n${xml}`;
const encode = (xml, encoding, addBOM = false) => iconv.encode(xml, encoding, { addBOM });
const onRoot = (xml, attributes) => xml.replace(/^<[\w-]+/, `$& ${attributes}`);
const eachText = (xml, change) => xml.replace(/>([^<\s][^<]*)</g, (_, text) => `>${change(text)}<`);

const spellings = {
  'UTF-8': (xml) => xml,
  'UTF-8 with a byte-order mark': (xml) => encode(declare(xml, 'utf-8'), 'utf8', true),
  'UTF-16LE with a mark': (xml) => encode(declare(xml, 'UTF-16'), 'utf16le', true),
  'UTF-16BE with a mark': (xml) => encode(declare(xml, 'UTF-16'), 'utf16be', true),
  'UTF-16LE without a mark': (xml) => encode(xml, 'utf16le'),
  'UTF-16BE without a mark, after a blank line': (xml) => encode(`\n${xml}`, 'utf16be'),
  'UTF-32 with a mark': (xml) => encode(xml, 'utf32le', true),
  'declared ISO-8859-1': (xml) => encode(declare(xml, 'ISO-8859-1'), 'latin1'),
  'declared windows-1252': (xml) => encode(declare(xml, 'windows-1252'), 'cp1252'),
  'declared IBM850': (xml) => encode(declare(xml, 'IBM850'), 'cp850'),
  'declared GB18030': (xml) => encode(declare(xml, 'GB18030'), 'gb18030'),
  'UTF-16 that still declares UTF-8': (xml) => encode(declare(xml, 'UTF-8'), 'utf16le', true),
  'marked UTF-8 that still declares Latin-1': (xml) => encode(declare(xml, 'latin1'), 'utf8', true),
  'UTF-8 that declares UTF-16': (xml) => declare(xml, 'utf-16'),
  CRLF: (xml) => declare(xml, 'UTF-8').replaceAll('\n', '\r\n'),
  CR: (xml) => xml.replaceAll('\n', '\r'),
  'blank lines before a legacy declaration': (xml) =>
    encode(`\r\n  \r\n${declare(xml, 'ISO-8859-15')}`, 'iso885915'),
  'single quotes': (xml) => declare(xml, 'UTF-8').replaceAll('"', "'"),
  'a default namespace and a schema': (xml) =>
    onRoot(xml, 'xmlns="urn:x" xmlns:s="urn:schema" s:schemaLocation="urn:x x.xsd" xml:lang="fr"'),
  prefixes: (xml) => onRoot(xml, 'xmlns:p="urn:x"').replace(/<\/?/g, '$&p:'),
  'a public DOCTYPE': (xml) => `<!DOCTYPE any PUBLIC "-//Any//DTD 1.0//EN" "absent.dtd">${xml}`,
  'a DOCTYPE with a subset': (xml) => `<!DOCTYPE any [<!ELEMENT any ANY><!ENTITY a "b">]>${xml}`,
  'comments and instructions': (xml) => xml.replace(/>/g, '><!-- <a> & 😀 --><?note <b>?>'),
  CDATA: (xml) => eachText(xml, (text) => `<![CDATA[${text.replaceAll('&amp;', '&')}]]>`),
  'character references': (xml) => xml.replace(/[à-ü]/g, (letter) => `&#${letter.charCodeAt(0)};`),
  'padded values': (xml) =>
    eachText(xml, (text) => `\n\t ${text} \n`).replace(/="([^"]*)"/g, ' = "  $1\n "'),
  'TRUE and False': (xml) => xml.replaceAll('true', 'TRUE').replaceAll('false', 'False'),
};

for (const [dialect, { xml, files, check }] of readableEntries(samples)) {
  describe(`<${dialect}> means the same in`, () => {
    for (const [name, spell] of Object.entries(spellings)) {
      test(name, async (t) => check(await serveXml(t, spell(xml), { files, classes: [Café] })));
    }
  });
}

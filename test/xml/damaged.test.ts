import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { StartupError } from 'foyer-mvc';
import { readConfiguration } from '#src/startup/read-files.js';
import { Problems } from '#src/model/problems.js';
import { readableEntries } from '../support/extensions.js';
import { folderWith } from '../support/folders.js';
import { browser } from '../support/http.js';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';
import { fullFiles, Shop, views } from './full-files.js';

const root = folderWith(views);
const file = join(root, 'damaged.xml');

async function read(content) {
  writeFileSync(file, content);
  const problems = new Problems();
  const { layers } = await readConfiguration([file], root, problems);
  assert.equal(layers.length, 1);
  for (const { place } of problems.errors) assert.match(place, /^damaged\.xml:[1-9]\d*:[1-9]\d*$/);
  return problems.errors;
}

async function startsAndServes(t, content) {
  writeFileSync(file, content);
  const site = await serve(t, { root, config: [file], classes: [Shop] }).catch((error) => {
    if (!(error instanceof StartupError)) throw error;
  });
  if (!site) return false;
  try {
    for (const path of ['/', '/?action=go', '/a', '/b/1?action=go', '/c', '/page', '/none']) {
      const { status } = await site.get(path, { headers: browser });
      assert.ok(status < 500, `${path}: ${site.logs.at(-1)?.err?.message}`);
    }
  } finally {
    await site.app.close();
  }
  return true;
}

const markup = ['<', '>', '/>', '"', "'", '&', '<!--', '<![CDATA[', '<?', '<!DOCTYPE a [', '\0'];
const oddValues = [
  '',
  '*',
  '(',
  '/',
  '-1',
  '1e999',
  '__proto__',
  'constructor',
  '${env.',
  '#{',
  '😀',
];

function splice(parts, edits) {
  const result = [...parts];
  for (const [at, removed, inserted] of edits) {
    result.splice(at % result.length, removed, ...inserted);
  }
  return result;
}

const editsOf = (part) =>
  fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.array(part, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });

for (const [dialect, xml] of readableEntries(fullFiles)) {
  const bytes = fc
    .tuple(fc.constantFrom('utf8', 'utf16le'), editsOf(fc.nat(255)))
    .map(([encoding, edits]) => Buffer.from(splice(Buffer.from(xml, encoding), edits)));

  const tokens = xml.match(/<[^>]*>|[^<]+/g);
  const structure = editsOf(fc.constantFrom(...tokens, ...markup)).map((edits) =>
    splice(tokens, edits).join(''),
  );

  // Still well-formed, so that the damage reaches the dialect's own reader.
  const choices = fc.infiniteStream(fc.option(fc.constantFrom('drop', ...oddValues), { freq: 2 }));
  const values = choices.map((stream) =>
    xml.replace(/ ([\w-]+)="[^"]*"|<([\w-]+)>[^<]*<\/\2>/g, (whole, attribute, element) => {
      const { value } = stream.next();
      if (value === null) return whole;
      if (value === 'drop') return '';
      return attribute ? ` ${attribute}="${value}"` : `<${element}>${value}</${element}>`;
    }),
  );

  for (const [kind, files] of Object.entries({ bytes, structure, values })) {
    test(`<${dialect}> with damaged ${kind} is read, or has problems with places`, async () => {
      assert.deepEqual(await read(xml), []);
      let refused = 0;
      const property = fc.asyncProperty(files, async (content) => {
        if ((await read(content)).length > 0) refused++;
      });
      await fc.assert(property, propertyRuns(150));
      assert.ok(refused > 0);
    });
  }

  const oneValue = fc
    .tuple(
      fc.constantFrom(...xml.matchAll(/(?<==")[^"]*|(?<=>)[^<\s][^<]*/g)),
      fc.constantFrom(...oddValues),
    )
    .map(
      ([{ 0: old, index }, value]) => xml.slice(0, index) + value + xml.slice(index + old.length),
    );

  test(`<${dialect}> with one odd value stops the start, or serves without failing`, async (t) => {
    assert.equal(await startsAndServes(t, xml), true);
    const property = fc.asyncProperty(oneValue, async (content) => {
      await startsAndServes(t, content);
    });
    await fc.assert(property, propertyRuns(40));
  });
}

test('a megabyte of any one piece of markup ends with a problem', async () => {
  for (const piece of [...markup, '<a ', '<a b="', '<?xml ', '${env.a:', '${env.a:{', ' \r\n']) {
    const filler = piece.repeat(2 ** 20 / piece.length);
    for (const content of [filler, `<foyer>${filler}x</foyer>`, `<foyer a="${filler}"/>`]) {
      assert.notDeepEqual(await read(content), [], piece);
    }
  }
});

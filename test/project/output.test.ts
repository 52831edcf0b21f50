import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { foyer, lines, runIn } from '../cli/support.js';
import { projectWith } from '../support/folders.js';
import { programOf } from './compiler.js';
import { blocksIn, readPage } from './manual.js';

const readme = await readPage('README.md');
const [{ value: firstExample }] = blocksIn(readme, 'ts');
const [{ value: firstOverride }] = blocksIn(readme, 'xml');

/** A compiled application, laid out as `foyer new` does it. */
function built(main, xml) {
  const root = projectWith({
    'package.json': '{ "type": "module", "main": "dist/main.js" }',
    'src/main.ts': main,
    'foyer.xml': xml,
  });
  const output = {
    noEmit: false,
    noCheck: true,
    types: [],
    rootDir: join(root, 'src'),
    outDir: join(root, 'dist'),
  };
  programOf([join(root, 'src/main.ts')], output).emit();
  return root;
}

async function shownIn(page, beginning) {
  const blocks = blocksIn(await readPage(page), 'text');
  return lines(blocks.find(({ value }) => value.startsWith(beginning)).value);
}

test('the README shows what "foyer explain" says of its first example', async () => {
  const command = 'explain POST /catalog';
  const { stdout } = await foyer(built(firstExample, firstOverride), command);

  assert.equal(
    await shownIn('README.md', '$ npx foyer explain'),
    `$ npx foyer ${command}\n${stdout}`,
  );
});

test('starting.md shows the report of a failed start', async () => {
  const main = firstExample.replace('classes:', "contextpath: '/shop', classes:");
  const root = built(main, lines('<foyer>', '  <request ref="Prodcts"/>', '</foyer>'));
  const { code, stderr } = await runIn(root, process.execPath, ['dist/main.js']);

  assert.equal(code, 1);
  assert.equal((await shownIn('docs/starting.md', 'Foyer found')).trim(), stderr.trim());
});

test('configuration.md and errors.md show what "foyer check" says of a mistyped file', async () => {
  const root = projectWith({
    'foyer.xml': lines(
      '<foyer>',
      '  <request ref="Orders.list">',
      '    <securty role="sales"/>',
      '  </request>',
      '  <request ref="Orders.add" disabled="yes"/>',
      '</foyer>',
    ),
  });
  const { stdout } = await foyer(root, 'check --syntax foyer.xml');

  assert.equal(await shownIn('docs/configuration.md', 'foyer.xml:'), stdout);
  assert.ok(stdout.startsWith(await shownIn('docs/errors.md', 'foyer.xml:')));
});

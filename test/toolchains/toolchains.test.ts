import assert from 'node:assert/strict';
import { cpSync, existsSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { before, describe, test } from 'node:test';
import { edit, shell } from '../cli/installing.js';
import { blocksIn } from '../project/manual.js';
import { needsDialect, pagesDialect } from '../support/extensions.js';
import { folderWith, writeFiles } from '../support/folders.js';
import { startApplication } from '../support/process.js';
import * as app from './application.js';
import {
  assertItServes,
  attempt,
  compile,
  documented,
  newApplication,
  run,
} from './application.js';
import { lazyFeatures, swappingTest, vitestFiles } from './samples.js';

before(app.install);

test('TypeScript 6', async (t) => {
  const root = newApplication();
  await compile(root);
  await assertItServes(t, root);
  assert.equal(existsSync(join(app.packages, 'pino-pretty')), false);
});

test('TypeScript 7', async (t) => {
  const root = newApplication();
  await compile(root, 'typescript-7');
  await assertItServes(t, root);
});

test('swc', async (t) => {
  const root = newApplication({ '.swcrc': blocksIn(app.manual, 'json')[0].value });
  await run(root, documented('swc'));
  await assertItServes(t, root);
});

test('CommonJS', async (t) => {
  const root = newApplication({
    'package.json': app.manifestWith({ type: undefined }),
    'src/main.ts': app.entries.commonJs,
  });
  await compile(root, 'typescript-7');
  await assertItServes(t, root);
  assert.match(await run(root, 'node --test --test-reporter=tap dist/notes.test.js'), /pass [1-9]/);
  assert.match(await run(root, 'foyer routes'), /Notes\.add/);
});

test('pnpm, and a bundle where no optional peer is installed', async (t) => {
  const root = newApplication({}, tmpdir());
  const pnpm = join(app.packages, '.bin/pnpm');
  await shell(root, pnpm, 'install', '--prefer-offline', '--no-frozen-lockfile');
  assert.match(await shell(root, pnpm, 'test'), /pass [1-9]/);
  await assertItServes(t, root);
  assert.match(await shell(root, pnpm, 'exec', 'foyer', 'routes'), /Notes\.add/);

  writeFiles(root, { 'src/main.ts': app.entries.bundle });
  await compile(root, 'typescript-7');
  await run(root, documented('esbuild'));
  await assertItServes(t, deployed(root), ['app.mjs']);
});

describe('the source, with no build', () => {
  const [, ...loader] = documented('node --import').split(' ');

  test('runs through a loader that records types', async (t) => {
    await assertItServes(t, newApplication(), loader);
  });

  test('is tested through that loader, and a swap holds', async () => {
    const root = newApplication({ 'src/swap.test.ts': swappingTest('node:test') });
    const flags = `${loader.slice(0, 2).join(' ')} --test --test-reporter=tap`;
    assert.match(await run(root, `node ${flags} src/swap.test.ts`), /pass 1/);
  });

  test('is refused under tsx, with a way that works', async () => {
    const { code, stderr } = await attempt(newApplication(), 'tsx src/main.ts');
    assert.equal(code, 1);
    assert.match(stderr, /src\/notes\.ts:\d+: Notes: .*@swc-node\/register.*\[metadata-off\]/);
  });

  const skip = !process.features.typescript && 'this Node does not strip types';
  test('is refused under Node alone, with a way that works', { skip }, async () => {
    const { code, stderr } = await attempt(newApplication(), 'node src/main.ts');
    assert.equal(code, 1);
    assert.match(stderr, /src\/notes\.ts: .*@swc-node\/register.*\[scan-failed\]/);
  });
});

test('Vitest scans the source, with no configuration, beside a stale build', async () => {
  const root = newApplication();
  edit(join(root, 'src/notes.ts'), "@RequestMapping('/')", "@RequestMapping('/stale')");
  await compile(root, 'typescript-7');
  edit(join(root, 'src/notes.ts'), "'/stale'", "'/'");
  rmSync(join(root, 'src/notes.test.ts'));
  writeFiles(root, vitestFiles);

  assert.match(await run(root, documented('vitest')), /Tests +7 passed/);
});

/** A folder with the bundle and its resources, and no packages anywhere above it. */
function deployed(root, bundle = 'app.mjs') {
  const target = folderWith();
  for (const name of [bundle, 'views', 'public', 'foyer.xml']) {
    cpSync(join(root, name), join(target, name), { recursive: true });
  }
  return target;
}

describe('a bundle', () => {
  let root;
  before(async () => {
    root = newApplication({ ...lazyFeatures, 'src/listed.ts': app.entries.bundle });
    await compile(root, 'typescript-7');
  });

  /** Bundles one of the compiled scripts as the manual says, with one change to that command. */
  async function bundle(script, from = '', to = '') {
    const line = documented('esbuild').replace('main.js', script).replace(from, to);
    await run(root, line);
    return deployed(root, /--outfile=(\S+)/.exec(line)[1]);
  }

  for (const [format, file] of [
    ['esm', 'app.mjs'],
    ['cjs', 'app.cjs'],
  ]) {
    test(`in ${format} holds all that is loaded on first use`, async (t) => {
      const flags = `--format=${format} --minify --keep-names --outfile=${file}`;
      const site = await assertItServes(t, await bundle('lazy.js', /--format.*/, flags), [file]);
      const type = 'application/x-www-form-urlencoded; charset=windows-1252';
      const post = (body) => site.post('/lazy', { body, headers: { 'content-type': type } });

      const accepted = await post('name=+Ren%E9+&email=rene@example.com&code=ab');
      assert.deepEqual(accepted.json, { name: 'René' });
      assert.equal((await post('name=Bo&email=none&code=ab')).status, 422);
      assert.equal((await post('name=Bo&email=bo@example.com&code=1')).status, 422);
    });
  }

  test('without the option classes is told to list them', async () => {
    const { code, stderr } = await attempt(await bundle('main.js'), 'node app.mjs');
    assert.equal(code, 1);
    assert.match(stderr, /List your classes in the option classes\. \[scan-failed\]/);
  });

  for (const flag of ['--tree-shaking=true', '--minify']) {
    test(`whose classes are renamed under ${flag} gets a warning`, async (t) => {
      const cwd = await bundle('listed.js', '--keep-names', flag);
      writeFiles(cwd, { 'foyer.xml': '<foyer><parameter name="maxNotes" value="1"/></foyer>' });
      const site = await startApplication(t, 'app.mjs', { cwd, env: { NODE_V8_COVERAGE: '' } });
      assert.match(site.output, /The bundler has renamed a class.*--keep-names/);
    });
  }

  test(
    'that lacks the files of page injection says how to get them',
    needsDialect(pagesDialect),
    async () => {
      const cwd = await bundle('lazy.js');
      const page = `<vroom-config><webpage uri="/" bean-class="Notes">
      <element id="a"><event type="click" method="list"/></element>
    </webpage></vroom-config>`;
      writeFiles(cwd, { 'WEB-INF/vroom-config.xml': page });
      const { code, stderr } = await attempt(cwd, 'node app.mjs');
      assert.equal(code, 1);
      assert.match(stderr, /Install foyer-mvc beside the bundle/);
    },
  );
});

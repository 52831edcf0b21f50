import assert from 'node:assert/strict';
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith, writeFiles } from '../support/folders.js';
import { isListening } from '../support/process.js';
import { edit, startDev } from './installing.js';
import { applicationWith, command, foyer } from './support.js';

const hello = (words) => `export class Hello {
  handleRequest() { return { words: '${words}', mode: process.env.NODE_ENV }; }
}`;
const routeAt = (path) => `<foyer><request id="h" path="${path}" handlerClass="Hello"/></foyer>`;

test('it restarts when a script, a view or a configuration file changes', async (t) => {
  const folder = applicationWith({
    'app/hello.js': hello('one'),
    'foyer.xml': routeAt('/hello'),
    'deploy/extra.xml': '<foyer/>',
  });
  const dev = await startDev(t, folder, command, '--config', 'deploy/extra.xml');
  await dev.serves('/hello', /"one","mode":"development"/);

  writeFiles(folder, { 'app/hello.js': hello('two') });
  await dev.serves('/hello', /two/);
  writeFiles(folder, { 'views/pages/about.eta': 'About us' });
  await dev.serves('/about', /About us/);
  writeFiles(folder, { 'deploy/extra.xml': '<foyer><request ref="h" path="/moved"/></foyer>' });
  await dev.serves('/moved', /two/);

  writeFiles(folder, { 'foyer.xml': '<foyer><reqest/></foyer>' });
  await dev.waitFor(/Did you mean.*request[^]*It has stopped\. Waiting for a change/);
  writeFiles(folder, { 'foyer.xml': routeAt('/hello') });
  await dev.serves('/moved', /two/);

  assert.equal(await dev.stop('SIGINT'), 0);
  assert.equal(await isListening(dev.port), false);
});

test('it compiles, waits out a type error, and forgets a deleted source', async (t) => {
  const compilerOptions = { module: 'nodenext', types: [], lib: ['es5'], sourceMap: true };
  const folder = applicationWith({
    'package.json': '{ "type": "module", "main": "dist/main.js" }',
    'tsconfig.json': JSON.stringify({
      compilerOptions: { ...compilerOptions, rootDir: 'src', outDir: 'dist' },
      include: ['src'],
    }),
    'src/main.ts': "declare const console: any;\nconst words: string = 'one';\nconsole.log(words);",
    'src/spare.ts': 'export class Spare {}',
    'dist/library.js': '',
    'dist/library.js.map': '{"version":3,"sources":["absent.ts"]}',
  });
  const dev = await startDev(t, folder, command);
  await dev.waitFor(/^foyer Compiling\nfoyer Starting dist\/main\.js\none\n/);

  edit(join(folder, 'src/main.ts'), "'one'", '2');
  await dev.waitFor(/src\/main\.ts\(2,7\): error TS2322.*\nfoyer 1 error\. Waiting for a change/);
  assert.doesNotMatch(dev.output, /Restarting/);

  rmSync(join(folder, 'src/spare.ts'));
  edit(join(folder, 'src/main.ts'), '2', "'three'");
  await dev.waitFor(/Removed dist\/spare\.js[^]*Restarting dist\/main\.js\nthree\n/);
  assert.ok(!existsSync(join(folder, 'dist/spare.js')));
  assert.ok(existsSync(join(folder, 'dist/library.js')));
  assert.equal(await dev.stop(), 0);
});

test('without TypeScript installed it says what to run', async () => {
  const folder = folderWith({ 'package.json': '{ "main": "main.js" }', 'tsconfig.json': '{}' });
  const { code, stderr } = await foyer(folder, 'dev', { NODE_PATH: undefined });
  assert.equal(stderr, 'foyer: TypeScript is not installed here. Run "npm install".\n');
  assert.equal(code, 2);
});

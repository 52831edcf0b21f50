import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { runIn } from '../cli/support.js';
import { projectWith, repository } from '../support/folders.js';

const script = `
  import { Session } from 'node:inspector';
  import { createApp, RequestMapping } from 'foyer-mvc';

  class Page { handleRequest() {} }
  RequestMapping('/pages/:id')(Page);
  const app = await createApp({ classes: [Page], logger: false });

  const session = new Session();
  session.connect();
  session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url));
  session.post('Debugger.enable');
  await app.close();`;

const coreMap = JSON.parse(readFileSync(join(repository, 'dist/core/index.js.map'), 'utf8'));
const inCore = coreMap.sources
  .map((file) => file.replace(/.*\/src\/(.*)\.ts$/, 'dist/$1.js'))
  .join();

/** Which of these parts of paths a start loads. */
async function loadedOf(parts, files) {
  const root = projectWith({ 'main.mjs': script, ...files });
  const { code, stdout, stderr } = await runIn(root, process.execPath, ['main.mjs']);
  assert.equal(code, 0, stderr);
  return parts.filter((part) => stdout.includes(part) || inCore.includes(part));
}

const optional = [
  'dist/xml/load.js',
  'dist/model/layering/requests.js',
  'dist/health/probes.js',
  'dist/startup/old-paths.js',
  'dist/config/web-app/',
  'dist/servlet/',
  'dist/model/layering/servlets.js',
  'dist/model/layering/conventions.js',
  'dist/checker/',
  '/@koa/router/',
  '/eta/',
  '/inversify/',
  '/iconv-lite/',
  '/pino/',
];

test('a start loads no code for what the application does not use', async () => {
  assert.deepEqual(await loadedOf(optional), []);
});

test('a file brings in the code for what it says', async () => {
  const xml = '<foyer health="/up"><request ref="Page" path="/p/:id" redirectOld="true"/></foyer>';
  assert.deepEqual(await loadedOf(optional, { 'foyer.xml': xml }), optional.slice(0, 4));
});

test('what every application needs is one file', async () => {
  const parts = ['dist/core/index.js', 'dist/kernel/request.js'];
  assert.deepEqual(await loadedOf(parts), parts);
  assert.ok(inCore.includes('dist/kernel/request.js'));
});

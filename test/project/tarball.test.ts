import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { promisify } from 'node:util';
import { folderWith, repository, writeFiles } from '../support/folders.js';
import { startApplication } from '../support/process.js';
import { blocksIn, readPage } from './manual.js';

const readme = await readPage('README.md');
const [tsconfig] = blocksIn(await readPage('docs/starting.md'), 'json');
const project = folderWith({
  'package.json': JSON.stringify({ type: 'module', main: 'dist/main.js' }),
  'tsconfig.json': tsconfig.value,
  'src/main.ts': blocksIn(readme, 'ts')[0].value,
});

// `npm test` hands its own project's settings down, which would point npm back at the repository.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(package|config_local)_/.test(name)),
);

async function run(cwd, command, ...args) {
  const { stdout } = await promisify(execFile)(command, args, { cwd, env }).catch((error) => {
    throw new Error(`${error.message}\n${error.stdout}`);
  });
  return stdout;
}

/** Packs a copy without the script `prepare`, which would rebuild what other tests are running. */
async function pack() {
  const manifest = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
  delete manifest.scripts.prepare;
  const copy = folderWith({ 'package.json': JSON.stringify(manifest) });
  for (const name of [
    ...manifest.files.filter((part) => !part.startsWith('!')),
    'LICENSE',
    'README.md',
  ]) {
    cpSync(join(repository, name), join(copy, name), { recursive: true });
  }
  await run(copy, 'npm', 'pack', '--silent');
  return join(copy, `${manifest.name}-${manifest.version}.tgz`);
}

before(async () => {
  await run(project, 'npm', 'install', await pack(), '--prefer-offline', '--no-audit', '--no-fund');
  await run(project, process.execPath, join(repository, 'node_modules/typescript/bin/tsc'));
});

test("the README's first example, installed from the tarball, guards its route", async (t) => {
  const site = await startApplication(t, 'dist/main.js', { cwd: project });
  const { status, json } = await site.post('/products', { json: { name: 'Tea' } });

  assert.equal(status, 403);
  assert.match(json.detail, /HTTPS/);
});

test("the README's first XML file moves the route of that same build", async (t) => {
  const root = folderWith({ 'foyer.xml': blocksIn(readme, 'xml')[0].value });
  const site = await startApplication(t, join(project, 'dist/main.js'), { cwd: root });

  assert.equal((await site.post('/products')).status, 404);
  assert.equal((await site.post('/catalog')).status, 403);
});

test('the installed command lists its routes', async () => {
  const routes = await run(project, join(project, 'node_modules/.bin/foyer'), 'routes');
  assert.match(routes, /POST +\/products +Products\.add +HTTPS, role admin/);
});

test('the other entry points load without the optional and the development packages', async () => {
  writeFiles(project, {
    'others.js': `
      import { existsSync } from 'node:fs';
      import { testApp } from 'foyer-mvc/testing';
      import { redisSessions } from 'foyer-mvc/redis';

      console.log(typeof testApp, existsSync(new URL(import.meta.resolve('foyer-mvc/foyer.xsd'))));
      try {
        redisSessions('redis://localhost');
      } catch (error) {
        console.log(error.problems[0].message);
      }`,
  });

  assert.match(
    await run(project, process.execPath, 'others.js'),
    /^function true\n.*npm install redis/,
  );
});

test('foyer-mvc/ws without the package ws stops the start, and names its importer', async () => {
  writeFiles(project, {
    'sockets.js': `
      import { createApp, RequestMapping } from 'foyer-mvc';
      import { socket } from 'foyer-mvc/ws';

      class Chat {
        handleRequest() {
          return socket(() => {});
        }
      }
      RequestMapping('/chat')(Chat);
      await createApp({ classes: [Chat] }).catch((error) => console.log(error.message));`,
  });

  assert.match(
    await run(project, process.execPath, 'sockets.js'),
    /sockets\.js:\d+.* Chat: .*npm install ws@8 \[missing-package]/,
  );
});

test("the compiler's cache is not shipped", () => {
  const files = readdirSync(join(project, 'node_modules/foyer-mvc'), { recursive: true });
  assert.deepEqual(
    files.filter((file) => /\.tsc|tsbuildinfo/.test(file)),
    [],
  );
});

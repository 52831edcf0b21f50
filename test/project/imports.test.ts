import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { repository } from '../support/folders.js';
import { readPage, rowsUnder } from './manual.js';
import { foyerSources, sourcesIn } from './sources.js';

/** What each file imports, for types and lazily too: the path of a file, or a package's name. */
function graphOf(sources) {
  const importsOf = (path, text) =>
    ts.preProcessFile(text).importedFiles.map(({ fileName }) => {
      if (!fileName.startsWith('.')) return fileName;
      return posix.join(posix.dirname(path), fileName).replace(/js$/, 'ts');
    });
  return new Map([...sources].map(([path, text]) => [path, importsOf(path, text)]));
}

function importsWhere(graph, holds) {
  return [...graph].flatMap(([from, targets]) =>
    targets.filter((to) => holds(from, to)).map((to) => `${from} imports ${to}`),
  );
}

function cyclesIn(graph) {
  const cycles = [];
  const finished = new Set();
  function visit(file, trail) {
    if (trail.includes(file)) {
      cycles.push([...trail.slice(trail.indexOf(file)), file].join(' -> '));
    } else if (!finished.has(file)) {
      for (const next of graph.get(file) ?? []) visit(next, [...trail, file]);
      finished.add(file);
    }
  }
  for (const file of graph.keys()) visit(file, []);
  return cycles;
}

const rows = rowsUnder(await readPage('docs/architecture.md'), 'Folders');
const [waysIn, ...below] = rows.map(([folders]) => folders.split(', '));
const levels = [waysIn, ['index.ts', 'redis.ts', 'ws.ts'], ...below];
const folderOf = (path) => path.split('/')[1];
const depthOf = (path) => levels.findIndex((level) => level.includes(folderOf(path)));

function pointsWrongWay(from, to) {
  if (!to.startsWith('src/') || folderOf(from) === folderOf(to)) return false;
  return depthOf(to) <= depthOf(from);
}

/** Whether an import stays within a project's folder and the packages that it depends on. */
function isWithin(folder, manifestFile) {
  const manifest = JSON.parse(readFileSync(join(repository, manifestFile), 'utf8'));
  const packages = Object.keys({ ...manifest.dependencies, ...manifest.peerDependencies });
  const prefixes = ['node:', `${folder}/`, ...packages.map((name) => `${name}/`)];
  return (target) => prefixes.some((prefix) => `${target}/`.startsWith(prefix));
}

const foyer = graphOf(foyerSources());
const shop = graphOf([...sourcesIn('sample-app/src'), ...sourcesIn('sample-app/test')]);

test('no modules import each other in a circle', () => {
  assert.deepEqual(cyclesIn(foyer), []);
  assert.deepEqual(cyclesIn(shop), []);
});

test('docs/architecture.md lists every folder', () => {
  const folders = new Set([...foyer.keys()].map(folderOf));
  assert.deepEqual(levels.flat().sort(), [...folders].sort());
});

test('a folder imports only those below it, from the two ways in down to the model', () => {
  assert.deepEqual([levels[0], levels.at(-1)], [['cli', 'testing'], ['model']]);
  assert.deepEqual(importsWhere(foyer, pointsWrongWay), []);
});

test('Foyer imports only what is installed with it', () => {
  const isAllowed = isWithin('src', 'package.json');
  assert.deepEqual(
    importsWhere(foyer, (_, to) => !isAllowed(to)),
    [],
  );
});

test('packages are loaded in a way that a bundler can follow', () => {
  const hidden = /createRequire\(import\.meta\.url\)(?!\.resolve)/;
  const files = [...foyerSources()].filter(
    ([path, text]) => folderOf(path) !== 'cli' && hidden.test(text),
  );
  assert.deepEqual(
    files.map(([path]) => path),
    [],
    'Add a loader to src/packages.cts.',
  );
});

test('the shop imports only its own files and dependencies', () => {
  const isAllowed = isWithin('sample-app', 'sample-app/package.json');
  assert.deepEqual(
    importsWhere(shop, (_, to) => !isAllowed(to)),
    [],
  );
  assert.deepEqual(
    ['../src/index.ts', 'src/index.ts', 'koa', '#src/index.js'].filter(isAllowed),
    [],
  );
});

test('a circle and a wrong direction are noticed, through lazy imports and types too', () => {
  const faulty = graphOf([
    ['src/kernel/a.ts', "export { b } from '../model/b.js';"],
    ['src/model/b.ts', "import type { C } from './c.js';"],
    ['src/model/c.ts', "const a = await import('../kernel/a.js');"],
  ]);
  assert.deepEqual(cyclesIn(faulty), [
    'src/kernel/a.ts -> src/model/b.ts -> src/model/c.ts -> src/kernel/a.ts',
  ]);
  assert.deepEqual(importsWhere(faulty, pointsWrongWay), [
    'src/model/c.ts imports src/kernel/a.ts',
  ]);
});

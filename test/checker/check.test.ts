import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { foyer, runIn } from '../cli/support.js';
import { folderWith } from '../support/folders.js';
import { built, clinicWith, marked } from './clinic.js';
import { inHandlers, inViews, rightFiles, warnedOf } from './mistakes.js';

function casesOf(rows, nameOf, list) {
  return rows.map(([text, code, message], index) => {
    return { ...marked(nameOf(index), text), code, message, list };
  });
}

const cases = [
  ...casesOf(inViews, (index) => `views/wrong${index}.eta`, 'problems'),
  ...casesOf(inHandlers, (index) => `src/wrong${index}.ts`, 'problems'),
  ...casesOf(warnedOf, (index) => `views/doubtful${index}.eta`, 'warnings'),
];
const files = { ...rightFiles, ...Object.fromEntries(cases.map(({ name, text }) => [name, text])) };

async function installTypeScript7(project) {
  const folder = folderWith({ 'package.json': '{}' });
  const flags = ['--no-audit', '--no-fund', '--prefer-offline', '--ignore-scripts'];
  const { code, stderr } = await runIn(folder, 'npm', ['install', 'typescript@7', ...flags]);
  assert.equal(code, 0, stderr);
  mkdirSync(join(project, 'node_modules'), { recursive: true });
  symlinkSync(join(folder, 'node_modules/typescript'), join(project, 'node_modules/typescript'));
}

async function expectEveryReport(t, project) {
  const { code, json } = await foyer(project, 'check --json');
  const isIn = (name) => (problem) => problem.place.startsWith(`${name}:`);

  for (const { name, text, place, code, message, list } of cases) {
    await t.test(text.split('\n').at(name.endsWith('.ts') ? -2 : -1) || text, () => {
      const found = [...json.problems, ...json.warnings].filter(isIn(name));
      const summary = found.map((one) => `${one.place} ${one.code}`);
      assert.deepEqual(summary, [`${place} ${code}`], JSON.stringify({ place, found }));
      assert.ok(json[list].includes(found[0]));
      if (typeof message === 'string') assert.equal(found[0].message, message);
      else assert.match(found[0].message, message);
      assert.doesNotMatch(found[0].message, /\$|foyer-check|contextPath|Omit<|NoSuch|Needs|InView/);
    });
  }
  const isStray = (problem) => !cases.some(({ name }) => isIn(name)(problem));
  assert.deepEqual([...json.problems, ...json.warnings].filter(isStray), []);
  assert.equal(code, 1);
  assert.deepEqual(
    readdirSync(project).filter((name) => name.startsWith('.')),
    [],
  );
}

test('each mistake is reported once, at its place, and nothing else is', async (t) => {
  await expectEveryReport(t, await built(clinicWith(files)));
});

test('the same holds with TypeScript 7, and for files saved with a BOM and CRLF', async (t) => {
  const saved = Object.entries(files).map(([name, text]) => [
    name,
    `\ufeff${text.replaceAll('\n', '\r\n')}`,
  ]);
  const project = await built(clinicWith(Object.fromEntries(saved)));
  await installTypeScript7(project);
  await expectEveryReport(t, project);
});

import assert from 'node:assert/strict';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { repository } from '../support/folders.js';
import { describeApi } from './declarations.js';
import { declarationFiles } from './entry-points.js';

const { exports } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
const snapshot = join(repository, 'test/project/public-api.txt');

test('the package has these entry points', () => {
  assert.deepEqual(Object.keys(exports), [
    '.',
    './testing',
    './redis',
    './ws',
    './foyer.xsd',
    './tsconfig.json',
    './package.json',
  ]);
});

test('the exports and their types are as in public-api.txt, which UPDATE_API=1 rewrites', async () => {
  const actual = await describeApi(declarationFiles);
  if (process.env.UPDATE_API === '1') writeFileSync(snapshot, actual);

  assert.deepEqual(actual.split('\n'), readFileSync(snapshot, 'utf8').split(/\r?\n/));
});

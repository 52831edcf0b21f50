import assert from 'node:assert/strict';
import { test } from 'node:test';
import { catalogue } from '#src/model/codes.js';
import { needsDialect, pagesDialect, rulesDialect } from '../support/extensions.js';
import { readPage, rowsUnder } from './manual.js';
import { foyerSources } from './sources.js';

const page = await readPage('docs/errors.md');
const codes = Object.keys(catalogue);

for (const [section, severity] of [
  ['Problems', 'error'],
  ['Warnings', 'warning'],
]) {
  test(`"${section}" in docs/errors.md lists each ${severity} once, with a cause and a fix`, () => {
    const rows = rowsUnder(page, section);
    const expected = codes.filter((code) => catalogue[code] === severity);

    assert.deepEqual(rows.map(([code]) => code).sort(), expected.sort());
    assert.deepEqual(
      rows.filter(([, cause, fix]) => !cause || !fix),
      [],
    );
  });
}

test('every code is used in the source', needsDialect(rulesDialect, pagesDialect), () => {
  const sources = foyerSources();
  assert.ok(sources.delete('src/model/codes.ts'));
  const text = [...sources.values()].join('\n');

  assert.deepEqual(
    codes.filter((code) => !text.includes(`'${code}'`)),
    [],
  );
});

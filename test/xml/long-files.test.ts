// A long file is parsed in pieces, which must not show.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { problemsOf, serve } from '../support/serve.js';

const count = 1500;
const requests = Array.from(
  { length: count },
  (_, index) =>
    `<request id="r${index}" path="/é${index}/:id"><!-- <a> 🙂 -->` +
    `<redirect key="success" url="/to?a=${index}&amp;b"/></request>`,
);

const fileOf = (lines, start = '<foyer>', end = '</foyer>') => ({
  'foyer.xml': [start, ...lines, end].join('\n'),
});

for (const [kind, start, end] of [
  ['a plain root', '<foyer contextPath="/app">'],
  ['a prefix', '<?xml version="1.0"?><f:foyer xmlns:f="urn:f" contextPath="/app">', '</f:foyer>'],
  ['tags in its DOCTYPE', '<!DOCTYPE foyer [<!ENTITY e "<a>">]><foyer contextPath="/app">'],
]) {
  test(`every element of a long file with ${kind} counts once`, async (t) => {
    const { app, get } = await serve(t, { files: fileOf(requests, start, end) });

    assert.equal(app.routes().length, count);
    for (const index of [0, 700, count - 1]) {
      const { headers } = await get(`/app/%C3%A9${index}/1`);
      assert.equal(headers.location, `/app/to?a=${index}&b`);
    }
  });
}

for (const [line, code, column] of [
  ['<guard pattern="/a/*" role="a" roel="b"/>', 'unknown-attribute', 32],
  ['<parameter name="a" value="${env.NEVER_SET}"/>', 'unset-variable', 21],
  ['<url id="a" url="/?a&b"/>', 'bad-xml', 21],
  ['</foyer><foyer>', 'bad-xml', 9],
]) {
  test(`${line} is reported at its place in a long file`, async () => {
    const problems = await problemsOf({ files: fileOf(requests.toSpliced(1000, 0, line)) });
    assert.deepEqual(
      problems.map((problem) => [problem.code, problem.place]),
      [[code, `foyer.xml:1002:${column}`]],
    );
  });
}

test('stray text is noticed anywhere in a long file', async () => {
  const [{ message }] = await problemsOf({ files: fileOf(requests.toSpliced(1000, 0, 'oops')) });
  assert.match(message, /<foyer> takes no text, but holds "oops"/);
});

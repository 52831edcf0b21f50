import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import { readableEntries } from '../support/extensions.js';
import { Café, samples } from '../config/samples.js';
import { assertProblem, Echo, problemsOfXml, serveXml, setEnv } from '../config/support.js';

const classes = [Café, Echo];
const withParameter = (value) =>
  `<foyer><request id="echo" handlerClass="Echo"/><parameter name="a" value="${value}"/></foyer>`;
const parameterIn = async (t, xml) =>
  (await (await serveXml(t, xml, { classes })).get('/echo')).json.top.a;

for (const [dialect, { xml }] of readableEntries(samples)) {
  describe(`in <${dialect}>`, () => {
    const onSecondLine = (text) => xml.replace('\n', `\n${text}\n`);
    const cases = {
      'an unknown element': [onSecondLine('<nonsense/>'), 'unknown-element', /<nonsense>/, '2:1'],
      'an unknown attribute': [
        xml.replace('>', '\n  nonsense="1">'),
        'unknown-attribute',
        /"nonsense"/,
        '2:3',
      ],
      'stray text': [onSecondLine('security role="a"/>'), 'bad-value', /takes no text/, '1:1'],
      'a bare &': [onSecondLine('<a b="😀?x=1&y=2"/>'), 'bad-xml', /Write &amp;/, '2:13'],
      'undeclared Latin-1': [
        Buffer.from(onSecondLine('<!-- é -->'), 'latin1'),
        'bad-encoding',
        /not UTF-8\. Save the file as UTF-8, or declare/,
        '2:6',
      ],
    };
    for (const [name, [content, code, message, place]] of Object.entries(cases)) {
      test(`${name} is a problem with its place`, async () => {
        const problem = await assertProblem(content, code, message, { classes });
        assert.equal(problem.place, `foyer.xml:${place}`);
      });
    }
  });
}

describe('a file that is not XML', () => {
  const cases = [
    ['', /needs one root element/, '1:1'],
    ['{ "routes": [] }', /needs one root element/, '1:1'],
    ['<foyer>\r\n<request id="a">\r\n</foyer>', /end tag for element request\. Close/, '3:1'],
    ['\n\n<?xml version="1.0"?>\n<foyer a=b/>', /name="value"/, '4:10'],
    ['<foyer a="1" a="2"/>', /Duplicate attribute: a/, '1:19'],
    ['<foyer xmlns:p="urn:p" p:httpsPort="1" httpsPort="2"/>', /given twice/, '1:40'],
    ['<foyer a="x\n<y"/>', /Write &lt;/, '2:1'],
    ['<foyer a="x &&amp; y"/>', /bare &/, '1:13'],
    ['<foyer/>\n<guard/>', /Move it into the root/, '2:1'],
    ['<foyer>&nbsp;</foyer>', /&nbsp; is refused.*&#160;/, '1:8'],
    ['<foyer><!-- a -- b --></foyer>', /inside a comment/, '1:15'],
  ];
  for (const [xml, message, place] of cases) {
    test(`is refused with the cure: ${JSON.stringify(xml)}`, async () => {
      assert.equal((await assertProblem(xml, 'bad-xml', message)).place, `foyer.xml:${place}`);
    });
  }
});

describe('encodings', () => {
  const declared = (encoding, xml) =>
    Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>\n${xml}`, 'latin1');

  test('a file that declares Latin-1 may hold a euro sign of Windows', async (t) => {
    assert.equal(await parameterIn(t, declared('ISO-8859-1', withParameter('\x80 5'))), '€ 5');
  });

  test('an unknown encoding is named', () =>
    assertProblem(declared('klingon', '<foyer/>'), 'bad-encoding', /"klingon" is unknown/));

  test('bytes outside the declared encoding have their line', async () => {
    const bytes = declared('Shift_JIS', withParameter('\x82 '));
    const { place } = await assertProblem(bytes, 'bad-encoding', /not Shift_JIS/);
    assert.match(place, /^foyer\.xml:2:/);
  });

  test('damaged UTF-16 is refused', async () => {
    const halfPair = Buffer.from('\uFEFF<foyer>\n\uD83D</foyer>', 'utf16le');
    const cutShort = Buffer.from('\uFEFF<foyer/>\n', 'utf16le').subarray(0, -1);
    await assertProblem(halfPair, 'bad-encoding', /not UTF-16LE/);
    await assertProblem(cutShort, 'bad-encoding', /not UTF-16LE/);
  });

  test('a real replacement character is not taken for damage', async (t) => {
    assert.equal(await parameterIn(t, withParameter('\uFFFD')), '\uFFFD');
    const bytes = Buffer.concat([Buffer.from('<foyer>\uFFFD\n'), Buffer.of(0xef, 0xbf, 0x3c)]);
    assert.equal((await assertProblem(bytes, 'bad-encoding', /not UTF-8/)).place, 'foyer.xml:2:1');
  });
});

describe('entities and DTDs', () => {
  test('nested entities are refused, not expanded', async () => {
    const levels = Array.from({ length: 30 }, (_, n) => `<!ENTITY e${n + 1} "&e${n};&e${n};">`);
    const xml = `<!DOCTYPE foyer [<!ENTITY e0 "x">${levels.join('')}]>${withParameter('&e30;')}`;
    await assertProblem(xml, 'bad-xml', /&e30; is refused.*never those of a DOCTYPE/);
  });

  test('nothing external is fetched', async (t) => {
    let fetches = 0;
    const server = createServer((_, response) => response.end(String(++fetches)));
    await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
    t.after(() => server.close());
    const url = `http://127.0.0.1:${server.address().port}/a.dtd`;
    const doctype = `<!DOCTYPE foyer SYSTEM "${url}" [<!ENTITY far SYSTEM "${url}">]>`;

    assert.equal(await parameterIn(t, doctype + withParameter('near')), 'near');
    await assertProblem(doctype + withParameter('&far;'), 'bad-xml', /&far; is refused/);
    assert.equal(fetches, 0);
  });
});

describe('limits', () => {
  const tenMebibytes = 10 * 1024 * 1024;
  const nested = (levels) =>
    `<foyer>${'\n<a>'.repeat(levels - 2)}\n<b c="/>"/>${'</a>'.repeat(levels - 2)}</foyer>`;

  test('a file of 10 MiB is read, and one byte more is refused', async (t) => {
    const comment = `<!--${' '.repeat(tenMebibytes - withParameter('fits').length - 7)}-->`;
    assert.equal(await parameterIn(t, comment + withParameter('fits')), 'fits');
    await assertProblem(
      `${comment} ${withParameter('fits')}`,
      'file-limit',
      /10485761 bytes.*10 MiB/,
    );
  });

  test('100 levels reach the grammar', () => assertProblem(nested(100), 'unknown-element', /<a>/));

  for (const levels of [101, 500_000]) {
    test(`${levels} levels are refused at the first that is too deep`, async () => {
      const { place } = await assertProblem(nested(levels), 'file-limit', /100 levels/);
      assert.equal(place, 'foyer.xml:101:1');
    });
  }

  test('tags in comments and CDATA are no levels', async (t) => {
    const tags = '<a>'.repeat(200);
    const xml = `<properties><!--${tags}--><comment><![CDATA[${tags}]]></comment>
      <entry key="a">Echo</entry></properties>`;
    assert.equal((await (await serveXml(t, xml, { classes })).get('/?action=a')).status, 200);
  });
});

describe('environment variables', () => {
  const cases = [
    ['${env.FOYER_TEST_A}', '<a> & "b" $& ${env.OTHER}'],
    ['x${env.FOYER_TEST_B:unused}y${env.FOYER_TEST_B}', 'x2y2'],
    ['${env.FOYER_TEST_EMPTY:unused}', ''],
    ['${env.FOYER_TEST_UNSET:}', ''],
    ['${env.FOYER_TEST_UNSET:redis://cache:6379}', 'redis://cache:6379'],
    ['${env.FOYER_TEST_UNSET:${env.FOYER_TEST_B}}', '2'],
    ['${env.FOYER_TEST_UNSET:${main}}', '${main}'],
    ['${env.constructor:none}', 'none'],
  ];
  for (const [written, expected] of cases) {
    test(`${written} is ${JSON.stringify(expected)}`, async (t) => {
      setEnv(t, { FOYER_TEST_A: cases[0][1], FOYER_TEST_B: '2', FOYER_TEST_EMPTY: '' });
      assert.equal(await parameterIn(t, withParameter(written)), expected);
    });
  }

  test('they work in text', async (t) => {
    setEnv(t, { FOYER_TEST_A: 'Echo' });
    const xml = '<properties><entry key="a">${env.FOYER_TEST_A}</entry></properties>';
    assert.equal((await (await serveXml(t, xml, { classes })).get('/?action=a')).status, 200);
  });

  for (const attribute of ['httpsPort', 'contextPath', 'initDestroyHandler']) {
    test(`an unset one in ${attribute} is one problem`, () =>
      assertProblem(
        `<foyer ${attribute}="\${env.FOYER_TEST_UNSET}"/>`,
        'unset-variable',
        /FOYER_TEST_UNSET is not set\. Set it, or give a default/,
      ));
  }

  test('a malformed one is a problem', () =>
    assertProblem(withParameter('${env.PORT'), 'bad-value', /malformed/, { classes }));

  test('an empty one does not open a guard', async (t) => {
    setEnv(t, { FOYER_TEST_EMPTY: '' });
    const xml = '<foyer><guard pattern="/*" role="${env.FOYER_TEST_EMPTY}"/></foyer>';
    await assertProblem(xml, 'missing-value', /"role" of <guard> is empty/);
  });

  test('a value that looks like a variable is still checked', async (t) => {
    setEnv(t, { FOYER_TEST_A: '${env.OTHER}' });
    const xml = '<foyer><guard pattern="/*" secureConnection="${env.FOYER_TEST_A}"/></foyer>';
    await assertProblem(xml, 'bad-value', /Write true or false/);
  });
});

test('the problems of all files are reported at once', async () => {
  const problems = await problemsOfXml('<foyer httpsPort="x">\n<gaurd/></foyer>', {
    files: { 'WEB-INF/web.xml': '<web-app>' },
  });
  assert.deepEqual(problems.map(({ place, code }) => `${place} ${code}`).sort(), [
    'WEB-INF/web.xml:1:10 bad-xml',
    'foyer.xml:1:8 bad-value',
    'foyer.xml:2:1 unknown-element',
  ]);
});

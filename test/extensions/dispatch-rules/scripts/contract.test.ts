import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { needs } from '../../../support/needs.js';
import { serve } from '../../../support/serve.js';
import { dialects, scriptRule } from './dialects.js';

/** Statements that read the same in every language. */
const common = {
  'hello-you': `res.contentType = 'text/html'; res.writer.print('Hi '); res.writer.flush()
    res.writer.println(req.getParameter('name'))`,
  request: `res.writer.println(req.method); res.writer.println(req.requestURI)
    res.writer.print(req.getHeader('X-Mood'))`,
  beans: `res.setStatus(201); res.setContentType('text/csv'); res.setHeader('X-Count', 3)
    res.getWriter().print(req.getMethod() + req.getRequestURI()); res.getWriter().println()`,
  teapot: 'res.status = 418',
  latin: `res.contentType = 'text/plain; charset=ISO-8859-1'; res.writer.print('café')`,
  away: `res.sendRedirect('/elsewhere')`,
  outcome: `return 'moved'`,
  silent: `res.setHeader('X-Seen', 'yes')`,
  'bad-status': 'res.status = 12345',
  broken: 'res.writer.print((',
};

const hello = '?name=you';

for (const [language, dialect] of Object.entries(dialects)) {
  describe(`${language} scripts`, needs(...dialect.programs), () => {
    const { extension, script, statements } = dialect;
    const results = '<result pattern="moved"><response url="/new" redirect="true"/></result>';
    const files = {
      'WEB-INF/vrd-config.xml': `<vrd-config>${scriptRule(dialect, results)}</vrd-config>`,
    };
    for (const [name, body] of Object.entries({ ...common, ...statements })) {
      files[`tools/${name}${extension}`] = script(body);
    }
    files[`tools/windows${extension}`] = `\ufeff${script(common['hello-you'])}`.replaceAll(
      '\n',
      '\r\n',
    );

    let site;
    let close;
    const pathOf = (name) => `/shop/tools/${name}${extension}`;
    const get = (name, query = '', options = {}) => site.get(pathOf(name) + query, options);
    const logged = (text) => site.logs.some((entry) => JSON.stringify(entry).includes(text));

    before(async () => {
      site = await serve({ after: (end) => (close = end) }, { files, contextPath: '/shop' });
    });
    after(() => close());

    test('write text of a type', async () => {
      for (const name of ['hello-you', 'windows']) {
        const { status, headers, text } = await get(
          name,
          '?name=%E6%97%A5%F0%9F%98%80%0A%22%5C&name=2',
        );
        assert.deepEqual([status, headers['content-type']], [200, 'text/html; charset=utf-8']);
        assert.equal(text, 'Hi 日😀\n"\\\n');
      }
    });

    test('read form and JSON fields of any size', async () => {
      const name = 'é'.repeat(100_000);
      for (const body of [{ form: { name } }, { json: { name } }]) {
        assert.equal((await site.post(pathOf('hello-you'), body)).text, `Hi ${name}\n`);
      }
      const json = { name: '\ud800\\ud800' };
      assert.equal((await site.post(pathOf('hello-you'), { json })).text, 'Hi \ufffd\\ud800\n');
    });

    test('see the method, the URI and the headers', async () => {
      const { text, headers } = await get('request', '?a=b', { headers: { 'x-mood': 'fine' } });
      assert.equal(text, `GET\n${pathOf('request')}\nfine`);
      assert.equal(headers['content-type'], 'text/plain; charset=utf-8');
    });

    test('get null for what is absent', async () => {
      assert.equal((await get('absent')).text, 'absent');
    });

    test("have Java's getters and setters", async () => {
      const { status, headers, text } = await get('beans');
      assert.deepEqual([status, headers['x-count'], text], [201, '3', `GET${pathOf('beans')}\n`]);
      assert.match(headers['content-type'], /^text\/csv/);
    });

    test('set a status alone, or another charset', async () => {
      assert.equal((await get('teapot')).status, 418);
      assert.deepEqual((await get('latin')).bytes, Buffer.from('café', 'latin1'));
    });

    test('redirect, by themselves or through a result', async () => {
      const { status, headers } = await get('away');
      assert.deepEqual([status, headers.location], [302, '/elsewhere']);
      assert.equal((await get('outcome')).headers.location, '/new');
    });

    test('let the request go on if they write nothing', async () => {
      const { status, text } = await get('silent');
      assert.equal(status, 404);
      assert.doesNotMatch(text, /vrd_main/);
    });

    test('keep no globals between requests', async () => {
      for (let round = 0; round < 3; round++) assert.equal((await get('count')).text, '1 1');
    });

    test('may print, and so may their child processes', async () => {
      assert.equal((await get('noisy')).text, 'answer');
      assert.equal((await get('hello-you', hello)).text, 'Hi you\n');
      assert.ok(logged('from the script') && logged('from a child'));
    });

    for (const name of ['throws', 'broken', 'bad-status', 'exits']) {
      test(`cost one request for "${name}"`, async () => {
        const names = Array.from({ length: 10 }, (_, index) => `n${index}`);
        const others = () => names.map((who) => get('hello-you', `?name=${who}`));
        const [failed, ...served] = await Promise.all([get(name), ...others()]);
        assert.equal(failed.status, 500);
        assert.doesNotMatch(failed.text, /on purpose/);
        assert.deepEqual(
          served.map(({ text }) => text),
          names.map((who) => `Hi ${who}\n`),
        );
        assert.ok(logged(`The script tools/${name}${extension}`));
        if (name === 'throws') assert.ok(logged('on purpose'));
      });
    }
  });
}

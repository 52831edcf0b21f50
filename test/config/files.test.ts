import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { folderWith } from '../support/folders.js';
import { problemsOf, serve } from '../support/serve.js';
import { Echo, setEnv } from './support.js';

const classes = [Echo];
const setting = (value) => `<foyer><request id="echo" handlerClass="Echo"/>
  <parameter name="last" value="${value}"/></foyer>`;
const including = (file) => `<web-app>
  <servlet><servlet-name>ejw</servlet-name><servlet-class>ejw.RequestServlet</servlet-class>
    <init-param><param-name>configFile</param-name><param-value>${file}</param-value></init-param>
  </servlet>
  <servlet-mapping><servlet-name>ejw</servlet-name><url-pattern>/*</url-pattern></servlet-mapping>
</web-app>`;

async function lastOf(t, options) {
  return (await (await serve(t, { classes, ...options })).get('/echo')).json.top.last;
}

test('later files win, and FOYER_CONFIG comes last even if it is listed too', async (t) => {
  const files = { 'a.xml': setting('a'), 'b.xml': setting('b'), 'foyer.xml': setting('unused') };
  assert.equal(await lastOf(t, { files, config: ['a.xml', 'b.xml'] }), 'b');
  const root = folderWith(files);
  setEnv(t, { FOYER_CONFIG: join(root, 'a.xml') });
  assert.equal(await lastOf(t, { root, config: ['a.xml', 'b.xml'] }), 'a');
});

test('an included file follows the one that includes it, unless it is listed', async (t) => {
  const files = { 'web.xml': including('/a.xml'), 'a.xml': setting('a'), 'b.xml': setting('b') };
  assert.equal(await lastOf(t, { files, config: ['web.xml', 'b.xml'] }), 'b');
  assert.equal(await lastOf(t, { files, config: ['b.xml', 'web.xml'] }), 'a');
  assert.equal(await lastOf(t, { files, config: ['web.xml', 'b.xml', 'a.xml'] }), 'a');
});

test('a file that cannot be read is a problem where it was asked for', async () => {
  const outside = join(folderWith({ 'bad.xml': '<foyer a="1"/>' }), 'bad.xml');
  const files = { 'a.xml': including('/absent.xml'), 'b.xml': including('../b.xml'), 'dir/x': '' };
  const config = ['a.xml', 'b.xml', 'missing.xml', 'dir', 'dir/x/y.xml', outside];
  const problems = await problemsOf({ files, config });
  const messageAt = (start) => problems.find(({ place }) => place.startsWith(start)).message;
  assert.match(messageAt('a.xml:3:'), /There is no file .*absent\.xml/);
  assert.match(messageAt('b.xml:3:'), /not below the application's root/);
  assert.match(messageAt('missing.xml'), /There is no file/);
  assert.match(messageAt('dir'), /is not a file/);
  assert.match(messageAt('dir/x/y.xml'), /cannot be read \(ENOTDIR/);
  assert.match(messageAt(`${outside}:1:8`), /no attribute "a"/);
});

test('a file of 10,000 requests serves its first and its last', async (t) => {
  const request = (_, n) => `<request id="r${n}" path="/r/${n}/:id" handlerClass="Echo"/>`;
  const xml = `<foyer>${Array.from({ length: 10_000 }, request).join('\n')}</foyer>`;
  const site = await serve(t, { classes, files: { 'foyer.xml': xml } });
  assert.equal((await site.get('/r/0/a')).json.id, 'r0');
  assert.equal((await site.get('/r/9999/a')).json.id, 'r9999');
});

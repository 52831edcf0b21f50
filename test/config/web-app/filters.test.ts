import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forward, HttpError } from 'foyer-mvc';
import { basicLogin, constraint, deploy, filter, servlet, xml } from './descriptor.js';

async function assertMarks(site, expected) {
  for (const [path, marks] of Object.entries(expected)) {
    assert.equal((await site.get(path)).headers['x-mark'], marks, path);
  }
}

test('filters by pattern run before those by name, each in file order and only once', async (t) => {
  const site = await deploy(t, [
    servlet('shop', '/shop/*'),
    filter('named', { 'servlet-name': 'shop' }),
    filter('any', { 'servlet-name': '*' }),
    filter('twice', { 'url-pattern': ['*.do', '/shop/*'], 'servlet-name': 'shop' }),
    filter('star', { 'url-pattern': '*' }),
    filter('slash', { 'url-pattern': '/' }),
    filter('empty', { 'url-pattern': '' }),
  ]);
  await assertMarks(site, {
    '/shop/a.do': 'twice, star, named, any',
    '/shopping': 'star, any',
    '/': 'star, slash, empty, any',
  });
});

test('the names default and jsp put a filter before files and pages', async (t) => {
  const parts = [
    servlet('shop', '/shop'),
    filter('files', { 'servlet-name': 'default' }),
    filter('pages', { 'servlet-name': 'jsp' }),
  ];
  const site = await deploy(t, parts, { files: { 'public/a.txt': '', 'views/pages/a.eta': '' } });
  await assertMarks(site, {
    '/a.txt': 'files',
    '/none': 'files',
    '/a.jsp': 'pages',
    '/a': 'pages',
    '/shop': undefined,
  });
});

test('dispatchers choose between requests, forwards and error pages', async (t) => {
  class Source {
    doGet(ctx) {
      if (ctx.pathInfo === '/error') throw new HttpError(409);
      return forward('/target');
    }
  }
  const parts = [
    servlet('source', '/source/*', { 'servlet-class': 'Source' }),
    servlet('target', '/target'),
    xml({ 'error-page': { location: '/target' } }),
    filter('plain', { 'url-pattern': '/target' }),
    filter('forward', { 'url-pattern': '/target', dispatcher: ['FORWARD', 'INCLUDE'] }),
    filter('error', { 'servlet-name': 'target', dispatcher: ['error'] }),
  ];
  const site = await deploy(t, parts, { classes: [Source] });
  await assertMarks(site, {
    '/target': 'plain',
    '/source/on': 'forward',
    '/source/error': 'error',
  });
});

test('a filter may answer by itself, and runs only after the constraints', async (t) => {
  class Closed {
    doFilter(ctx) {
      ctx.status = 503;
      ctx.body = 'Closed';
    }
  }
  const parts = [
    servlet('all', '/*'),
    filter('closed', { 'url-pattern': '/*' }, { 'filter-class': 'Closed' }),
    constraint('/admin/*', { roles: ['admin'] }),
    basicLogin,
  ];
  const site = await deploy(t, parts, { classes: [Closed] });
  const closed = await site.get('/');
  assert.deepEqual(
    [closed.status, closed.text, closed.headers['x-echo']],
    [503, 'Closed', undefined],
  );
  assert.equal((await site.get('/admin/')).status, 401);
});

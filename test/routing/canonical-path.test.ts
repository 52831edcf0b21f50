import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import fc from 'fast-check';
import { Filter, Get, RequestMapping } from 'foyer-mvc';
import { needsServletData, propertyRuns, shared } from '../support/needs.js';
import { serve } from '../support/serve.js';

@RequestMapping('/*')
class Echo {
  handleRequest(ctx) {
    return { path: ctx.pathInfo, encoded: ctx.path };
  }
}

test("the specification's canonicalization rows hold", needsServletData(), async (t) => {
  const cases = JSON.parse(readFileSync(join(shared, 'servlet/spec-cases.json'), 'utf8'));
  const rows = cases.canonicalization.cases;
  const { get } = await serve(t, { classes: [Echo] });
  assert.equal(rows.length, 84);
  for (const { encoded, decoded, status, reasons } of rows) {
    const response = await get(encoded);
    assert.equal(response.status, status ?? 200, encoded);
    if (status === null) assert.equal(response.json.path, decoded, encoded);
    else {
      assert.ok(
        reasons.some((reason) => response.json.detail.replaceAll('"', '').includes(reason)),
        `${encoded}: ${response.text}`,
      );
    }
  }
});

test('an encoded slash is allowed only in a parameter, and never as a dot segment', async (t) => {
  @RequestMapping('/files')
  class Files {
    @Get('/:name') one(ctx) {
      return ctx.params;
    }
    @Get('/all/*rest') all(ctx) {
      return ctx.params;
    }
  }
  const files = { 'foyer.xml': '<foyer><guard pattern="/files/secret/*" role="admin"/></foyer>' };
  const { get } = await serve(t, { classes: [Files], files });
  assert.deepEqual((await get('/files/a%2Fb%252F')).json, { name: 'a/b%2F' });
  assert.equal((await get('/files/secret%2Fplan')).status, 401);
  for (const path of [
    '/files%2Fa',
    '/files/..%2Fa',
    '/files/a%2F.',
    '/files/all/a%2Fb',
    '/files/%AF',
  ]) {
    const { status, json } = await get(path);
    assert.equal(status, 400, path);
    assert.match(json.detail, /encoded \/|decode error/);
  }
});

test('filters and middleware see the canonical path, and a rewritten one is canonicalized', async (t) => {
  const seen = [];
  @Filter('/admin/*')
  class Watch {
    doFilter(ctx, next) {
      seen.push(ctx.path);
      return next();
    }
  }
  function rewrite(ctx, next) {
    if (ctx.path === '/old') ctx.path = '/x/../admin/new';
    return next();
  }
  const { get } = await serve(t, { classes: [Echo, Watch], middleware: [rewrite] });
  for (const path of ['//x/../%61dmin;v=1/a', 'http://example.org/admin/b?q', '/./old']) {
    await get(path);
  }
  assert.deepEqual(seen, ['/admin/a', '/admin/b', '/admin/new']);
});

test('any path is refused, or becomes one that is already canonical', async (t) => {
  const { get } = await serve(t, { classes: [Echo] });
  const pieces = ['/', '/', 'a', 'B', '.', '..', ';', ';x', '%2e', '%2F', '%25', '%3B', '%3F', '%'];
  const more = ['%C3%BC', '%C3', '%00', '%5c', '\\', '%20', '+', '*', '{', '?', '#'];
  const paths = fc.array(fc.constantFrom(...pieces, ...pieces, ...more), { maxLength: 9 });
  let accepted = 0;
  const property = fc.asyncProperty(paths, async (parts) => {
    const first = await get(`/${parts.join('')}`);
    if (first.status === 400) return;
    accepted += 1;
    assert.equal(first.status, 200);
    assert.doesNotMatch(first.json.path, /\/\/|\/\.\.?(\/|$)|\\/);
    assert.deepEqual((await get(first.json.encoded)).json, first.json);
  });
  await fc.assert(property, propertyRuns(400));
  assert.ok(accepted > 50);
});

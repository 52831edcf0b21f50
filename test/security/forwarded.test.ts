import assert from 'node:assert/strict';
import { test } from 'node:test';
import Router from '@koa/router';
import { CrossOrigin, Post, RequestMapping } from 'foyer-mvc';
import { needsDialect, rulesDialect } from '../support/extensions.js';
import { serve } from '../support/serve.js';

const rule = (pattern, url) =>
  `<vrd-config><request pattern="${pattern}"><response url="${url}"/></request></vrd-config>`;

test(
  "a page keeps its URL's guards under any other name",
  needsDialect(rulesDialect),
  async (t) => {
    const files = {
      'foyer.xml': '<foyer><guard pattern="/admin/*" role="admin"/></foyer>',
      'WEB-INF/vrd-config.xml': rule('/view/(.*)', '/WEB-INF/#{1}.jsp'),
      'views/pages/admin/users.eta': 'users',
    };
    const { get } = await serve(t, { files });
    for (const path of ['/view/admin/users', '/view/pages/admin/users']) {
      assert.equal((await get(path)).status, 401, path);
      assert.equal((await get(path, { user: 'admin' })).text, 'users', path);
    }
  },
);

test(
  'a POST that a rule forwards to a file meets the constraints on GET',
  needsDialect(rulesDialect),
  async (t) => {
    const files = {
      'WEB-INF/web.xml': `<web-app><security-constraint>
      <web-resource-collection>
        <url-pattern>/admin/*</url-pattern><http-method>GET</http-method>
      </web-resource-collection>
      <auth-constraint><role-name>admin</role-name></auth-constraint>
    </security-constraint></web-app>`,
      'WEB-INF/vrd-config.xml': rule('/go/(.*)', '/#{1}'),
      'public/admin/report.txt': 'report',
    };
    const { post } = await serve(t, { files });
    assert.equal((await post('/go/admin/report.txt')).status, 401);
    assert.equal((await post('/go/admin/report.txt', { user: 'admin' })).text, 'report');
  },
);

test("an encoded slash does not take a user's router past a URL guard", async (t) => {
  @RequestMapping('/files')
  class Files {
    @Post('/:name') add() {}
  }
  const router = new Router().get('/files/*rest', (ctx) => (ctx.body = ctx.params));
  const files = { 'foyer.xml': '<foyer><guard pattern="/files/secret/*" role="a"/></foyer>' };
  const { get } = await serve(t, { classes: [Files], routers: [router], files });
  assert.equal((await get('/files/secret%2Fx')).status, 401);
});

test("@CrossOrigin('*') does not lend other sites a browser's BASIC login", async (t) => {
  @RequestMapping('/open')
  class Open {
    @Post() @CrossOrigin('*') add() {}
  }
  const { post } = await serve(t, { classes: [Open] });
  const statusWith = async (authorization) =>
    (await post('/open', { headers: { origin: 'https://other.example', authorization } })).status;
  assert.deepEqual([await statusWith('Basic YTpi'), await statusWith('Bearer a')], [403, 204]);
});

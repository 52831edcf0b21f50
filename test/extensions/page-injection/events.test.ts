import assert from 'node:assert/strict';
import { readdirSync } from 'node:fs';
import { request } from 'node:http';
import { test } from 'node:test';
import { Min } from 'class-validator';
import { forward, Get, HttpError, json, redirect, RequestMapping, Roles } from 'foyer-mvc';
import { text, Validate, view } from 'foyer-mvc';
import { folderWith, writeFiles } from '../../support/folders.js';
import { postUrlsOf, servePages, vroomFile } from './support.js';

const page = '<p>Page';
const files = { 'public/a.html': page, 'public/b.html': page, 'views/part.eta': '<b>part</b>' };

function clickOn(method, bean = 'bean-class="Bean"', uri = '/a.html') {
  return `<webpage uri="${uri}" ${bean}><event type="click" method="${method}"/></webpage>`;
}

/** An application whose bean notes the calls that it has had. */
async function serveRecorder(t, webpages, { classes = [], ...options } = {}) {
  const calls = [];
  class Bean {
    run(ctx) {
      calls.push(ctx.parameter('q'));
    }
    @Roles('writer')
    write() {
      calls.push('written');
    }
  }
  const all = { ...options, files: { ...files, ...options.files }, classes: [Bean, ...classes] };
  return { calls, ...(await servePages(t, webpages, all)) };
}

test('what a method returns becomes the reply', async (t) => {
  class Point {
    x = 1;
    get hidden() {
      return 2;
    }
  }
  const cases = [
    [{ a: { b: 1 } }, { a: { b: 1 } }],
    [new Point(), { x: 1 }],
    [[1, 2], { array: [1, 2] }],
    [new Set([1]), { array: [1] }],
    [new Map([['a', 1]]), { a: 1 }],
    ['success', { value: 'success' }],
    [0, { value: 0 }],
    [null, { value: null }],
    [undefined, {}],
    [new Date(0), { value: '1970-01-01T00:00:00.000Z' }],
    [json([1], { status: 201 }), { array: [1] }],
  ];
  class Bean {
    async run(ctx) {
      return cases[ctx.parameter('n')][0];
    }
  }
  const site = await servePages(t, clickOn('run'), { files, classes: [Bean] });
  const [url] = await postUrlsOf(site, '/a.html');
  for (const [n, [, reply]] of cases.entries()) {
    assert.deepEqual((await site.post(url, { form: { n } })).json, reply);
  }
});

test('views, text, forwards, redirects and errors are answered so that the client can tell', async (t) => {
  const results = {
    view: () => view('part'),
    text: () => text('plain'),
    forward: () => forward('/b.html'),
    own: (ctx) => void (ctx.body = 'own'),
    redirect: () => redirect('/next'),
    error: () => Promise.reject(new HttpError(409, 'Sold out')),
  };
  class Bean {
    run(ctx) {
      return results[ctx.parameter('kind')](ctx);
    }
  }
  const site = await servePages(t, clickOn('run', undefined, '/.*'), { files, classes: [Bean] });
  const [url] = await postUrlsOf(site, '/a.html');
  const call = (kind) => site.post(url, { form: { kind } });

  const bodies = { view: '<b>part</b>', text: 'plain', forward: page, own: 'own' };
  for (const [kind, body] of Object.entries(bodies)) {
    const { text, headers } = await call(kind);
    assert.deepEqual([text, headers['foyer-reply']], [body, '1']);
  }
  const { status, headers } = await call('redirect');
  assert.deepEqual([status, headers['foyer-location']], [204, '/next']);
  const failed = await call('error');
  assert.deepEqual([failed.status, failed.headers['foyer-reply']], [409, undefined]);
});

test('the method is validated and given its arguments like a handler', async (t) => {
  class Order {
    @Min(1) amount: number;
  }
  class Bean {
    @Validate(Order)
    run(order: Order, ctx) {
      return { amount: order.amount, user: ctx.user.id };
    }
  }
  const site = await servePages(t, clickOn('run'), { files, classes: [Bean] });
  const [url] = await postUrlsOf(site, '/a.html');
  const valid = await site.post(url, { form: { amount: '2' }, user: 'buyer' });
  assert.deepEqual(valid.json, { amount: 2, user: 'tester' });
  const invalid = await site.post(url, { form: { amount: '0' } });
  assert.deepEqual([invalid.status, Object.keys(invalid.json.errors)], [422, ['amount']]);
});

for (const [bean, counts, place] of [
  ['bean-class="Bean"', [1, 2, 3], 'application'],
  ['bean-class="Bean" var="mine"', [1, 2, 1]],
  ['bean-class="Bean" scope="session"', [1, 2, 1]],
  ['bean-class="Bean" var="mine" scope="application"', [1, 2, 3]],
  ['bean-class="Bean" scope="request"', [1, 1, 1]],
]) {
  test(`${bean} counts ${counts} for a user, that user again, and another`, async (t) => {
    class Bean {
      count = 0;
      run(ctx) {
        return { count: ++this.count, isShared: ctx.application.Bean === this };
      }
    }
    const site = await servePages(t, clickOn('run', bean), { files, classes: [Bean] });
    const [url] = await postUrlsOf(site, '/a.html');
    const first = await site.post(url);
    const again = await site.post(url, { headers: { cookie: first.cookie ?? '' } });
    const other = await site.post(url);
    assert.deepEqual([first.json.count, again.json.count, other.json.count], counts);
    assert.equal(first.json.isShared, place === 'application');
  });
}

test('the bean is inherited, and each part can be replaced', async (t) => {
  class First {
    count = 0;
    run() {
      return `${this.constructor.name} ${++this.count}`;
    }
  }
  class Second extends First {}
  const webpages = `<webpage uri="/a.html" bean-class="First" var="one" scope="application">
    <element id="a">
      <event type="click" method="run"/>
      <event type="focus" method="run"/>
      <event type="blur" method="run" var="two"/>
    </element>
    <element id="b" bean-class="Second"><event type="click" method="run"/></element>
  </webpage>`;
  const site = await servePages(t, webpages, { files, classes: [First, Second] });
  const values = [];
  for (const url of await postUrlsOf(site, '/a.html')) {
    values.push((await site.post(url)).json.value);
  }
  assert.deepEqual(values, ['First 1', 'First 2', 'First 1', 'Second 1']);
});

test('a request that fits no binding and page is refused, and runs nothing', async (t) => {
  const site = await serveRecorder(t, clickOn('run', undefined, '/a.*'));
  const [url] = await postUrlsOf(site, '/a.html');
  const forPage = (path) => url.replace(/page=.*/, `page=${encodeURIComponent(path)}`);
  const refusals = [
    ['/vroom', 400],
    ['/vroom?foyer-binding=Bean.run&foyer-page=/a.html', 404],
    [`${url}&foyer-page=/a.html`, 400],
    [forPage('/b.html'), 404],
    [forPage('/absent.html'), 404],
    [forPage('/a/../b.html'), 404],
    [forPage('/a%zz'), 400],
    [forPage('//a.html'), 400],
    [forPage('/\t/a.html'), 400],
  ];
  for (const [path, status] of refusals) assert.equal((await site.post(path)).status, status, path);
  assert.equal((await site.get(url)).status, 405);
  const headers = { 'sec-fetch-site': 'cross-site' };
  assert.equal((await site.post(url, { headers })).status, 403);
  assert.deepEqual(site.calls, []);

  await site.post(url, { form: { q: 'allowed' } });
  assert.deepEqual(site.calls, ['allowed']);
});

test("the page's guards and the method's own both apply", async (t) => {
  @RequestMapping()
  class Reports {
    @Get('/report')
    @Roles('reader')
    show() {
      return view('part');
    }
  }
  const site = await serveRecorder(t, clickOn('write', undefined, '/report'), {
    classes: [Reports],
    files: { 'foyer.xml': '<foyer><guard pattern="/report" role="staff"/></foyer>' },
  });
  const [url] = await postUrlsOf(site, '/report', { user: 'staff,reader' });
  assert.equal((await site.post(url)).status, 401);
  for (const user of ['staff,reader', 'staff,writer', 'reader,writer']) {
    assert.equal((await site.post(url, { user })).status, 403, user);
  }
  assert.deepEqual(site.calls, []);
  assert.equal((await site.post(url, { user: 'staff,reader,writer' })).status, 200);
});

test('after a refused event, logging in leads back to the page', async (t) => {
  @RequestMapping()
  class Login {
    @Get('/login')
    async logIn(ctx) {
      return redirect(await ctx.login({ id: 1, roles: ['writer'] }));
    }
  }
  const options = { classes: [Login], urls: { login: '/login' } };
  const site = await serveRecorder(t, clickOn('write'), options);
  const [url] = await postUrlsOf(site, '/a.html?tab=2');
  const { status, cookie } = await site.post(url);
  const { headers } = await site.get('/login', { headers: { cookie } });
  assert.deepEqual([status, headers.location], [401, '/a.html?tab=2']);

  const withoutLogin = await serveRecorder(t, clickOn('write'));
  assert.equal((await withoutLogin.post(url)).cookie, undefined);
});

test('web.xml places the endpoint, and an upload is refused before it is read', async (t) => {
  const folder = folderWith();
  const descriptor = `<web-app>
    <servlet>
      <servlet-name>events</servlet-name>
      <servlet-class>net.openkoncept.vroom.VroomController</servlet-class>
      <init-param>
        <param-name>upload-file-temp-folder</param-name><param-value>${folder}</param-value>
      </init-param>
    </servlet>
    <servlet-mapping><servlet-name>events</servlet-name><url-pattern>/events</url-pattern></servlet-mapping>
    <filter>
      <filter-name>pages</filter-name><filter-class>net.openkoncept.vroom.VroomFilter</filter-class>
    </filter>
    <filter-mapping><filter-name>pages</filter-name><url-pattern>/a.html</url-pattern></filter-mapping>
  </web-app>`;
  const options = { files: { 'WEB-INF/web.xml': descriptor } };
  const site = await serveRecorder(t, clickOn('write', undefined, '/.*'), options);
  const [url] = await postUrlsOf(site, '/a.html');
  assert.match(url, /^\/events\?/);
  assert.equal((await site.get('/b.html')).text, page);
  assert.equal((await site.post(url.replace('a.html', 'b.html'), { user: 'writer' })).status, 404);

  const headers = { 'content-type': 'multipart/form-data; boundary=x' };
  const unfinished = request(site.app.url + url, { method: 'POST', headers });
  unfinished.write('--x\r\nContent-Disposition: form-data; name="f"; filename="f"\r\n\r\nstart');
  const response = await new Promise((resolve) => unfinished.on('response', resolve));
  assert.deepEqual([response.statusCode, readdirSync(folder), site.calls], [401, [], []]);
  unfinished.destroy();
});

test('a binding names nothing, and outlives instances and edits to other bindings', async (t) => {
  const site = await serveRecorder(t, clickOn('run'));
  const twin = await serveRecorder(t, clickOn('run'));
  const [url] = await postUrlsOf(site, '/a.html');
  assert.doesNotMatch(url, /Bean|run/);
  assert.equal((await twin.post(url)).status, 200);

  writeFiles(site.root, vroomFile(`${clickOn('run', undefined, '/b.html')}\n${clickOn('run')}`));
  await site.app.reload();
  assert.equal((await site.post(url)).status, 200);

  writeFiles(site.root, vroomFile(clickOn('run', undefined, '/b.html')));
  await site.app.reload();
  assert.equal((await site.post(url)).status, 404);
});

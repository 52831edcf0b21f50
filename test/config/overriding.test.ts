// Lays each example of docs/overriding.md over a running program that knows nothing of it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { applicationWith, foyer } from '../cli/support.js';
import { readPage, textOf } from '../project/manual.js';
import { writeFiles } from '../support/folders.js';
import { browser } from '../support/http.js';
import { startApplication, until } from '../support/process.js';

const program = {
  'app/main.js': `import { bootstrap } from 'foyer-mvc';
    const identify = (ctx) => ctx.get('x-test-roles') ? { id: 1, roles: [ctx.get('x-test-roles')] } : undefined;
    await bootstrap({ identify });`,
  'app/parts.js': `import { once } from 'node:events';
    import { Get, Post, RequestMapping, Roles, Service, redirect } from 'foyer-mvc';
    export class Mailer { send() { return 'sent'; } }
    export class LogMailer { send() { return 'logged'; } }
    export class Audit { doFilter(ctx, next) { ctx.set('x-audit', 'yes'); return next(); } }
    export class Products {
      constructor(mailer) { this.mailer = mailer; }
      show(ctx) { return { url: ctx.urlFor('Products.show', ctx.params), mail: this.mailer.send() }; }
      add() { return {}; }
      remove() { return {}; }
      import(ctx) { return { length: ctx.request.body.text.length }; }
    }
    export class Reports {
      list(ctx) { return { currency: ctx.application.parameters.currency ?? null }; }
      build(ctx) { return ctx.query.slow ? once(ctx.signal, 'abort') : {}; }
      fail() { throw new Error('Out of paper'); }
    }
    export class Login { submit(ctx) { ctx.session.seen = true; return redirect('/reports'); } }
    export class Steady { answer() { return {}; } }

    function map(type, path, methods) {
      for (const [name, decorators] of Object.entries(methods)) {
        Reflect.defineMetadata('design:paramtypes', Array(type.prototype[name].length).fill(Object), type.prototype, name);
        Reflect.decorate(decorators, type.prototype, name, Object.getOwnPropertyDescriptor(type.prototype, name));
      }
      RequestMapping(path)(type);
    }
    Service()(Mailer);
    Reflect.defineMetadata('design:paramtypes', [Mailer], Products);
    map(Products, '/products', {
      show: [Get('/:id')], add: [Post(), Roles('admin')], remove: [Post('/:id/remove')], import: [Post('/import')],
    });
    map(Reports, '/reports', { list: [Get()], build: [Get('/build')], fail: [Get('/fail')] });
    map(Login, '/login', { submit: [Post()] });
    map(Steady, '/steady', { answer: [Get()] });`,
  'public/downloads/plan.txt': 'Plan',
  'site.xml': '<foyer/>',
};

const statusOf = async (response) => (await response).status;
const large = { json: { text: 'x'.repeat(3_000_000) } };

/** By heading: what a client observes without the file and with it, and what `explain` says. */
const wishes = {
  'Move routes, and keep the old URLs': {
    async observe(site) {
      const { status, headers } = await site.get('/products/7?size=2');
      return [status, headers.location, await statusOf(site.get('/catalog/7'))];
    },
    expected: [
      [200, undefined, 404],
      [308, '/catalog/7?size=2', 200],
    ],
    explained: [
      'GET /products/7',
      /redirects with 308 to Products.show at \/catalog\/:id +site.xml:2/,
    ],
  },
  'Change who may use a route': {
    observe: async (site) => [
      await statusOf(site.post('/products', { user: 'admin' })),
      await statusOf(site.post('/products', { user: 'management' })),
      await statusOf(site.get('/downloads/plan.txt')),
    ],
    expected: [
      [200, 403, 200],
      [403, 200, 401],
    ],
    explained: ['POST /products', /role purchasing or management +site.xml:3/],
  },
  'Switch a route off': {
    observe: (site) => statusOf(site.post('/products/7/remove')),
    expected: [200, 404],
    explained: ['POST /products/7/remove', /disabled by site.xml:2/],
  },
  'Limit login attempts': {
    async observe(site) {
      for (let attempt = 0; attempt < 5; attempt++) await site.post('/login');
      return statusOf(site.post('/login'));
    },
    expected: [303, 429],
    explained: ['POST /login', /rate limit 5 per 1m by ip +site.xml:2/],
  },
  'Add a header': {
    observe: async (site) => (await site.get('/nowhere')).headers['strict-transport-security'],
    expected: [undefined, 'max-age=31536000'],
    explained: ['GET /reports', /Strict-Transport-Security: max-age=31536000 +site.xml:2/],
  },
  'Add a filter': {
    observe: async (site) => (await site.get('/reports')).headers['x-audit'],
    expected: [undefined, 'yes'],
    explained: ['GET /reports', /filter Audit +site.xml:2/],
  },
  'Set a timeout': {
    observe(site, hasFile) {
      const signal = hasFile ? undefined : AbortSignal.timeout(2500);
      return statusOf(site.get('/reports/build?slow=1', { signal })).catch(({ name }) => name);
    },
    expected: ['AbortError', 503],
    explained: ['GET /reports/build', /timeout.* 2s +site.xml:2/],
  },
  'Raise one body limit': {
    observe: async (site) => [
      await statusOf(site.post('/products/import', large)),
      await statusOf(site.post('/products/7/remove', large)),
    ],
    expected: [
      [413, 413],
      [200, 413],
    ],
    explained: ['POST /products/import', /body limit 20MB +site.xml:2/],
  },
  'Close for maintenance': {
    observe: async (site) => [
      await statusOf(site.get('/reports')),
      await statusOf(site.get('/reports', { user: 'admin' })),
      await statusOf(site.post('/login')),
    ],
    expected: [
      [200, 200, 303],
      [503, 200, 303],
    ],
    explained: ['GET /reports', /unavailable except to admin \(retry after 10m\) +site.xml:2/],
  },
  'Swap a service': {
    needsRestart: true,
    observe: async (site) => (await site.get('/products/7')).json.mail,
    expected: ['sent', 'logged'],
    explained: ['GET /products/7', /Mailer is LogMailer +site.xml:2/],
  },
  'Run behind a proxy that strips a prefix': {
    async observe(site) {
      const { headers } = await site.post('/login');
      const [, cookiePath] = /Path=([^;]*)/i.exec(headers['set-cookie'][0]);
      return [(await site.get('/products/7')).json.url, headers.location, cookiePath];
    },
    expected: [
      ['/products/7', '/reports', '/'],
      ['/app/products/7', '/app/reports', '/app'],
    ],
    explained: ['GET /products/7', /\/app.* +site.xml:1/],
  },
  'Trace a failure by its id': {
    async observe(site, hasFile) {
      const { headers, text } = await site.get('/reports/fail', { headers: browser });
      const id = headers['x-request-id'];
      assert.ok(text.includes(id));
      await site.waitFor(new RegExp(`Out of paper.*${id}`));
      const entry = new RegExp(`${id}.*"route":"Reports.fail","status":500`);
      return hasFile ? Boolean(await site.waitFor(entry)) : entry.test(site.output);
    },
    expected: [false, true],
    explained: ['GET /reports', /Request log +on +site.xml:1/],
  },
  'Set a parameter': {
    observe: async (site) => (await site.get('/reports')).json.currency,
    expected: [null, 'EUR'],
  },
};

async function examples() {
  const byHeading = new Map();
  let heading;
  for (const node of await readPage('docs/overriding.md')) {
    if (node.type === 'heading') heading = textOf(node);
    if (node.lang === 'xml') byHeading.set(heading, node.value);
  }
  return byHeading;
}

/** Runs `change` while clients keep sending, and gives the statuses that they got. */
async function statusesDuring(site, change) {
  const statuses = new Set();
  let isChanging = true;
  const clients = Array.from({ length: 4 }, async () => {
    while (isChanging) statuses.add(await statusOf(site.get('/steady', { user: 'admin' })));
  });
  await Promise.all([change().finally(() => (isChanging = false)), ...clients]);
  return [...statuses];
}

for (const [heading, xml] of await examples()) {
  test(heading, async (t) => {
    const { observe, expected, explained, needsRestart } = wishes[heading];
    const root = applicationWith(program);
    const start = () =>
      startApplication(t, 'app/main.js', { cwd: root, env: { FOYER_CONFIG: 'site.xml' } });
    let site = await start();
    const before = await observe(site, false);

    writeFiles(root, { 'site.xml': xml });
    const statuses = await statusesDuring(site, () => {
      site.signal('SIGHUP');
      return until(
        () => (needsRestart ? /Restart the application/ : /[Rr]eloaded/).test(site.output),
        () => site.output,
      );
    });
    assert.deepEqual(statuses, [200]);
    if (needsRestart) site = await start();
    assert.deepEqual([before, await observe(site, true)], expected);

    if (!explained) return;
    const [request, row] = explained;
    assert.match((await foyer(root, `explain ${request} --config site.xml`)).stdout, row);
  });
}

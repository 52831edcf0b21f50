import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  assertReported,
  deploy,
  filter,
  parameters,
  problemsIn,
  servlet,
  xml,
} from './descriptor.js';

function recording() {
  const events = [];
  class Part {
    async init({ name, parameters }) {
      Object.assign(this, { name, parameters });
      await new Promise(setImmediate);
      if (parameters.fail === 'init') throw new Error('No database.');
      events.push(`init ${name}`);
    }
    destroy() {
      if (this.parameters.fail === 'destroy') throw new Error('Still busy.');
      events.push(`destroy ${this.name}`);
    }
    doGet(ctx) {
      if (ctx.query.visit) ctx.session.visited = true;
      return ctx.query.leave ? ctx.logout() : this.parameters;
    }
    doFilter(_ctx, next) {
      return next();
    }
  }
  class Watcher {
    contextInitialized() {
      events.push('context up');
    }
    contextDestroyed() {
      events.push('context down');
    }
    sessionCreated() {
      events.push('session up');
    }
    sessionDestroyed() {
      events.push('session down');
    }
  }
  return { events, classes: [Part, Watcher] };
}

const part = (name, order, values = {}) =>
  servlet(name, `/${name}`, {
    'servlet-class': 'Part',
    'load-on-startup': order,
    ...parameters(values),
  });
const listener = xml({ listener: { 'listener-class': 'Watcher' } });

test('listeners start first, then filters, then servlets in their order; all end in reverse', async (t) => {
  const { events, classes } = recording();
  const parts = [
    part('lazy', undefined),
    part('negative', -1),
    part('ten', 10),
    part('two', 2),
    part('empty', ''),
    servlet('unmapped', undefined, { 'servlet-class': 'Part', 'load-on-startup': 2 }),
    filter('gate', { 'url-pattern': '/*' }, { 'filter-class': 'Part' }),
    listener,
    listener,
  ];
  const site = await deploy(t, parts, { classes });
  const order = ['gate', 'empty', 'two', 'unmapped', 'ten', 'lazy', 'negative'];
  assert.deepEqual(events.splice(0), ['context up', ...order.map((name) => `init ${name}`)]);
  await site.app.close();
  assert.deepEqual(events, [...order.reverse().map((name) => `destroy ${name}`), 'context down']);
});

test('each declaration is an instance with its own parameters', async (t) => {
  const { classes } = recording();
  const site = await deploy(t, [part('a', 1, { size: 1 }), part('b', 1, { size: 2 })], { classes });
  assert.deepEqual((await site.get('/a')).json, { size: '1' });
  assert.deepEqual((await site.get('/b')).json, { size: '2' });
});

test('a listener hears of sessions', async (t) => {
  const { events, classes } = recording();
  const site = await deploy(t, [part('a'), listener], { classes });
  events.length = 0;
  const { cookie } = await site.get('/a?visit=1');
  await site.get('/a?leave=1', { headers: { cookie } });
  assert.deepEqual(events, ['session up', 'session down']);
});

test('a failing init stops the start, and what had started is destroyed', async () => {
  const { events, classes } = recording();
  const problems = await problemsIn([part('a', 1), part('b', 2, { fail: 'init' }), listener], {
    classes,
  });
  assertReported(problems, [[3, 'init-failed', /No database/]]);
  assert.deepEqual(events, ['context up', 'init a', 'destroy a', 'context down']);
});

test('a failing destroy is logged, and the others still run', async (t) => {
  const { events, classes } = recording();
  const site = await deploy(t, [part('a', 1), part('b', 2, { fail: 'destroy' })], { classes });
  await site.app.close();
  assert.equal(events.at(-1), 'destroy a');
  assert.match(JSON.stringify(site.logs.filter(({ level }) => level === 50)), /Still busy/);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { forward, Get, RequestMapping, Roles, Service, text } from 'foyer-mvc';
import { serve } from '../../support/serve.js';
import { rulesFile, Targets } from './support.js';

class Counter {
  count = 0;

  next(request, response) {
    response.set('X-Count', String(++this.count));
    return 'counted';
  }
}

@Service()
class Greetings {
  hello = 'Hello';
}

@Service()
class Gate {
  constructor(private readonly greetings: Greetings) {}

  static async decide(request) {
    return request.query.say;
  }

  greet(request, response) {
    response.body = `${this.greetings.hello} ${request.body.name}`;
  }

  hide(request, response) {
    response.status = 404;
  }

  raw(request, response) {
    response.res.writeHead(202).end('raw');
  }

  result() {
    return text('a result', { status: 201 });
  }

  isOpen() {
    return false;
  }

  fail() {
    throw new Error('on purpose');
  }

  @Roles('admin')
  secret(request, response) {
    response.body = 'secret';
  }
}

const site = (t, rules) =>
  serve(t, { classes: [Targets, Counter, Gate, Greetings], files: rulesFile(rules) });
const invocation = (attributes, results = '') =>
  `<invocation ${attributes}>${results}</invocation>`;
const request = (pattern, action) => `<request pattern="${pattern}">${action}</request>`;
const result = (pattern, action) => `<result pattern="${pattern}">${action}</result>`;
const to = (url) => `<response url="${url}"/>`;
const gate = (method, results) => invocation(`bean-class="Gate" method-name="${method}"`, results);

test("a static method's text picks the result, else the request goes on", async (t) => {
  const results = `<result pattern="no.*" exclude="nothing">${to('/echo/no/#{1}')}</result>
    ${result('go:(.*)', to('/echo/#{1}'))}`;
  const rule = request('/(account)', invocation('method-name="com.example.Gate.decide"', results));
  const { get } = await site(t, rule);
  assert.equal((await get('/account?say=nope')).json.rest, '/no/account');
  assert.equal((await get('/account?say=go:there')).json.rest, '/there');
  assert.equal((await get('/account?say=go:../admin')).status, 400);
  for (const query of ['', '?say=nothing', '?say=other']) {
    assert.deepEqual((await get(`/account${query}`)).json, { at: 'account' });
  }
});

test('nothing is the empty text, and a boolean is its word', async (t) => {
  const rules =
    request('/a', gate('decide', result('.*', to('/echo/any')))) +
    request('/b', gate('isOpen', result('false', to('/echo/closed'))));
  const { get } = await site(t, rules);
  assert.equal((await get('/a')).json.rest, '/any');
  assert.equal((await get('/b')).json.rest, '/closed');
});

test('what a method writes is the answer', async (t) => {
  const catchAll = result('.*', to('/echo/any'));
  const methods = ['greet', 'hide', 'raw', 'result'];
  const { post } = await site(
    t,
    methods.map((name) => request(`/echo/${name}`, gate(name, catchAll))).join(''),
  );
  const answers = [];
  for (const name of methods) {
    const { status, text } = await post(`/echo/${name}`, { form: { name: 'you' } });
    answers.push(status === 404 ? status : `${status} ${text}`);
  }
  assert.deepEqual(answers, ['200 Hello you', 404, '202 raw', '201 a result']);
});

test('the route still gets the body and the headers that were set', async (t) => {
  const { post } = await site(t, request('/echo/.*', invocation('method-name="Counter.next"')));
  const { json, headers } = await post('/echo/a', { json: { field: 'kept' } });
  assert.deepEqual([json.field, headers['x-count']], ['kept', '1']);
});

test('a status that was set before a forward is not an answer of the rule', async (t) => {
  @RequestMapping()
  class Accepting {
    @Get('/accept')
    accept(ctx) {
      ctx.status = 202;
      return forward('/account');
    }
  }
  const files = rulesFile(request('/account', invocation('method-name="Counter.next"')));
  const { get } = await serve(t, { classes: [Targets, Counter, Accepting], files });
  const { json, headers } = await get('/accept');
  assert.deepEqual([json, headers['x-count']], [{ at: 'account' }, '1']);
});

test('an instance lives as long as its scope', async (t) => {
  const twice = (scope) => {
    const attributes = `bean-class="Counter" method-name="next" ${scope && `scope="${scope}" var="${scope}Counter"`}`;
    return request(
      `/echo/in-${scope}`,
      invocation(attributes, result('counted', invocation(attributes))),
    );
  };
  // The counts of a client's first and second request, and then of another client's first.
  const expected = { '': '1 1 1', request: '2 2 2', session: '2 4 2', application: '2 4 6' };
  const { get } = await site(t, Object.keys(expected).map(twice).join(''));
  for (const [scope, counts] of Object.entries(expected)) {
    const path = `/echo/in-${scope}`;
    const first = await get(path);
    const second = await get(path, { headers: { cookie: first.cookie ?? '' } });
    const responses = [first, second, await get(path)];
    assert.equal(responses.map(({ headers }) => headers['x-count']).join(' '), counts, scope);
  }
});

test('var tells instances of one class apart', async (t) => {
  const counting = (path, variable) =>
    request(path, invocation(`method-name="Counter.next" scope="application" ${variable}`));
  const { get } = await site(
    t,
    counting('/a', '') + counting('/b', '') + counting('/c', 'var="c"'),
  );
  const counts = [];
  for (const path of ['/a', '/b', '/c']) counts.push((await get(path)).headers['x-count']);
  assert.deepEqual(counts, ['1', '2', '1']);
});

test("a method's guards hold, and its error is a 500", async (t) => {
  const { get, logs } = await site(t, request('/s', gate('secret')) + request('/f', gate('fail')));
  assert.equal((await get('/s')).status, 401);
  assert.equal((await get('/s', { user: 'clerk' })).status, 403);
  assert.equal((await get('/s', { user: 'admin' })).text, 'secret');
  assert.equal((await get('/f')).status, 500);
  assert.match(JSON.stringify(logs), /on purpose/);
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  Filter,
  forward,
  Get,
  InvalidForm,
  Post,
  RequestMapping,
  text,
  Use,
  Validate,
  view,
} from 'foyer-mvc';
import { problemsOf, serve } from '../support/serve.js';
import { serveWith } from './support.js';

let steps;
let filtering;
let work;

class Noting {
  async doFilter(ctx, next) {
    steps.push(this.constructor.name);
    await next();
    steps.push(`${this.constructor.name} saw ${ctx.status}`);
  }
}
@Filter('/ordered')
class OfPath extends Noting {}
class OfClass extends Noting {}
class OfMethod extends Noting {}
class Added extends Noting {}

class Given {
  doFilter(ctx, next) {
    return filtering(ctx, next);
  }
}

@RequestMapping('/ordered')
@Use(OfClass)
class Ordered {
  @Post() @Use(OfMethod) @Validate({ parameter: 'pin', type: 'isInt' }) add() {
    steps.push('handler');
    return text('made', { status: 201 });
  }
}

@RequestMapping('/given')
class Wrapped {
  @Get() @Use(Given) run(ctx) {
    return work(ctx);
  }
  @Get('/onward') onward() {
    return forward('/WEB-INF/inner.jsp');
  }
}

const classes = [Ordered, Wrapped, OfPath, Added, OfMethod];
const files = { 'views/inner.eta': 'inner', 'views/pages/page.eta': 'page', 'public/a.txt': 'a' };

test('filters run around the handler alone, and see its answer', async (t) => {
  const xml = '<request ref="Ordered"><filter class="Added"/></request>';
  const { post } = await serveWith(t, xml, { classes });
  steps = [];
  assert.equal((await post('/ordered', { form: { pin: '1' } })).text, 'made');
  const inward = ['OfPath', 'OfClass', 'OfMethod', 'Added'];
  assert.deepEqual(steps, [
    ...inward,
    'handler',
    ...inward.toReversed().map((name) => `${name} saw 201`),
  ]);
  steps = [];
  await post('/ordered', { form: { pin: 'x' } });
  assert.deepEqual(steps, ['OfPath', 'OfPath saw 422']);
});

test('next() rejects with whatever the handler throws, and to catch it is not to answer', async (t) => {
  const { get } = await serve(t, { classes, files });
  let caught;
  filtering = (ctx, next) => next().catch((error) => void (caught = error));
  for (const [error, status] of [
    [new InvalidForm({ a: 'Taken.' }), 422],
    [new Error('broken'), 500],
  ]) {
    work = (ctx) => {
      ctx.status = 201;
      throw error;
    };
    assert.equal((await get('/given')).status, status);
    assert.equal(caught, error);
  }
  filtering = (ctx, next) => next().catch(() => text('mended'));
  assert.equal((await get('/given')).text, 'mended');

  work = () => view('inner');
  filtering = (ctx, next) => next().then(() => assert.fail('The commit failed'));
  assert.equal((await get('/given')).status, 500);
});

test('a filter may answer in place of the handler, or after it', async (t) => {
  const { get } = await serve(t, { classes, files });
  const answerWith = async (given) => {
    filtering = given;
    const { status, text: body } = await get('/given');
    return status === 200 ? body : status;
  };
  work = async () => view('inner');
  assert.equal(await answerWith(() => ({ cached: true })), '{"cached":true}');
  assert.equal(await answerWith((ctx) => void (ctx.status = 402)), 402);
  assert.equal(await answerWith(() => {}), 404);
  assert.equal(await answerWith((ctx, next) => void next()), 'inner');
  assert.equal(await answerWith((ctx, next) => next().then(() => text(`${ctx.body}!`))), 'inner!');
  work = () => forward('/page');
  assert.equal(await answerWith((ctx, next) => next()), 'page');
});

test("a path's filter covers pages and files, and runs once", async (t) => {
  const xml = '<path pattern="/*"><filter class="OfMethod"/></path>';
  const { get, post } = await serveWith(t, xml, { classes, files });
  for (const [path, body] of [
    ['/page', 'page'],
    ['/a.txt', 'a'],
    ['/given/onward', 'inner'],
  ]) {
    steps = [];
    assert.equal((await get(path)).text, body);
    assert.equal(steps.length, 2, path);
  }
  steps = [];
  await post('/ordered');
  assert.equal(steps.filter((step) => step === 'OfMethod').length, 1);
  assert.equal((await get('/nothing')).status, 404);
});

test('a class without doFilter stops the start', async () => {
  @RequestMapping('/wrong')
  @Use(Wrapped)
  class Wrong {
    handleRequest() {}
  }
  const [{ code, message }] = await problemsOf({ classes: [Wrong] });
  assert.equal(code, 'unknown-method');
  assert.match(message, /Wrapped has no method doFilter\(ctx, next\)/);
});

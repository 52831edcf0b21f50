import assert from 'node:assert/strict';
import { buffer } from 'node:stream/consumers';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { back, Filter, Get, HttpError, InvalidForm, json, Post, redirect } from 'foyer-mvc';
import { RequestMapping, text, Upload, Use } from 'foyer-mvc';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';

const warningsIn = (logs) => logs.filter(({ level }) => level === 40).map(({ msg }) => msg);

function throwing(value) {
  return () => {
    throw value;
  };
}

test("a redirect keeps the handler's status, if that is a redirect's", async (t) => {
  const handler = handlerOf((ctx) => {
    ctx.status = Number(ctx.query.status);
    return ctx.query.back ? back('/new') : redirect('/new');
  });
  const site = await serve(t, { classes: [handler] });
  for (const [set, sent] of [
    [301, 301],
    [307, 307],
    [308, 308],
    [201, 303],
    [304, 303],
  ]) {
    for (const query of ['', '&back=1']) {
      const { status, headers } = await site.post(`/?status=${set}${query}`);
      assert.deepEqual([status, headers.location], [sent, '/new']);
    }
  }
});

test("a result keeps the status that was set on Node's response", async (t) => {
  const results = [{ a: 1 }, text('a'), Buffer.from('a'), new Blob(['a']), undefined];
  const handler = handlerOf((ctx) => {
    ctx.res.statusCode = Number(ctx.query.status);
    return results[ctx.query.index];
  });
  for (const middleware of [[], [(_ctx, next) => next()]]) {
    const site = await serve(t, { classes: [handler], middleware });
    for (const status of [201, 404, 503]) {
      for (const index of results.keys()) {
        assert.equal((await site.get(`/?status=${status}&index=${index}`)).status, status);
      }
    }
  }
});

test("Koa's first status, which middleware has put back, is not the result's", async (t) => {
  const adapter = (ctx, next) => {
    ctx.res.statusCode = 404;
    return next();
  };
  const site = await serve(t, { classes: [handlerOf(() => ({ a: 1 }))], middleware: [adapter] });
  assert.equal((await site.get('/')).status, 200);

  class Adapting {
    doFilter(ctx, next) {
      return adapter(ctx, next);
    }
  }
  const filtered = handlerOf(() => ({ a: 1 }));
  Use(Adapting)(filtered);
  assert.equal((await (await serve(t, { classes: [filtered] })).get('/')).status, 200);
});

test('a write after the response has ended does not end the process', async (t) => {
  const large = 'x'.repeat(16 * 1024 ** 2);
  const ways = [
    (ctx) => void ctx.res.write(large),
    (ctx) => void ctx.res.end(large),
    () => text(large),
  ];
  for (const answer of ways) {
    let written;
    const handler = handlerOf((ctx) => {
      written = sleep(0).then(() => ctx.res.write('late'));
      return answer(ctx);
    });
    const site = await serve(t, { classes: [handler] });
    assert.equal((await site.get('/')).text.length, large.length);
    assert.equal(await written, false);
  }
});

test('a context that is returned is not sent as JSON', async (t) => {
  const handler = handlerOf((ctx) => {
    ctx.body = { a: 1 };
    return ctx.query.response ? ctx.response : ctx;
  });
  const site = await serve(t, { classes: [handler] });
  assert.deepEqual((await site.get('/')).json, { a: 1 });
  assert.deepEqual((await site.get('/?response=1')).json, { a: 1 });
});

test('what a result ignores is logged once', async (t) => {
  const cases = [
    [() => json({}, 201), /\{ status, headers \}/],
    [() => text('', { statusCode: 201 }), /\{ status, headers \}/],
    [() => json({}, { headers: new Headers({ a: 'b' }) }), /plain object/],
    [() => redirect('/new', 301), /set ctx.status first/],
    [() => json({ errors: [new Error('No.')] }, { status: 400 }), /Error in JSON is sent as \{}/],
    [(ctx) => void (ctx.body = { error: new TypeError('No.') }), /Error in JSON/],
    [(ctx) => void ctx.res.write('first'), /set ctx.respond = false/],
    [(ctx) => void ctx.res.end('all'), /^$/],
    [() => ({ empty: {}, error: Object.assign(new Error(), { code: 7 }) }), /^$/],
    [() => json({}, { status: 201, headers: { a: 'b' } }), /^$/],
  ];
  for (const [run, advice] of cases) {
    const site = await serve(t, { classes: [handlerOf(run)] });
    await site.get('/');
    await site.get('/');
    const [first = '', second] = warningsIn(site.logs);
    assert.match(first, advice);
    assert.equal(second, undefined);
  }
});

test('a 500 that comes from a habit has the cure in its log entry', async (t) => {
  class StreamableFile {
    getStream() {}
    getHeaders() {}
  }
  const cases = [
    [throwing(Object.assign(new Error('Gone.'), { status: 404 })), /new HttpError\(404, message\)/],
    [throwing({ statusCode: 409 }), /new HttpError\(409, message\)/],
    [throwing(new HttpError('Gone.', 404)), /new HttpError\(status, message\)/],
    [throwing(new HttpError(302)), /return redirect\(url\)/],
    [throwing(redirect('/')), /Return it/],
    [(res) => res.status(201).json({}), /not Express's response/],
    [() => redirect(301, '/'), /takes a URL, and got 301/],
    [() => redirect(undefined), /takes a URL, and got undefined/],
    [() => text({ a: 1 }), /json\(value\)/],
    [() => new InvalidForm('Taken.'), /messages by field/],
    [() => new StreamableFile(), /Return its stream/],
  ];
  const site = await serve(t, { classes: [handlerOf((ctx) => cases[ctx.query.index][0](ctx))] });
  for (const [index, [, cure]] of cases.entries()) {
    assert.equal((await site.get(`/?index=${index}`)).status, 500);
    const { advice, err } = site.logs.at(-1);
    assert.match(advice ?? err.message, cure);
  }
});

test("an object as an HttpError's message can be read", async (t) => {
  const site = await serve(t, { classes: [handlerOf(() => new HttpError(409, { code: 'E1' }))] });
  assert.equal((await site.get('/')).json.detail, '{"code":"E1"}');
});

for (const way of ['@Filter', '@Use']) {
  async function serveBehind(t, doFilter) {
    class Gate {
      doFilter(ctx, next) {
        return doFilter(ctx, next);
      }
    }
    const calls = [];
    @RequestMapping()
    class Secrets {
      @Get() show() {
        calls.push('show');
        return { secret: 1 };
      }
    }
    if (way === '@Use') Use(Gate)(Secrets);
    else Filter('/*')(Gate);
    const site = await serve(t, { classes: [Secrets, Gate] });
    return { ...(await site.get('/')), logs: site.logs, calls };
  }

  test(`next(error) in a ${way} refuses, awaited or not`, async (t) => {
    const refuse = (_ctx, next) => next(new HttpError(401));
    for (const doFilter of [refuse, (ctx, next) => void refuse(ctx, next)]) {
      const { status, calls } = await serveBehind(t, doFilter);
      assert.deepEqual([status, calls], [401, []]);
    }
  });

  test(`a ${way} that says yes or no is sent to @Policy`, async (t) => {
    for (const verdict of [true, false]) {
      const { status, logs } = await serveBehind(t, () => verdict);
      assert.equal(status, 500);
      assert.match(logs.at(-1).err.message, /^Gate.doFilter\(\) returned .*@Policy/);
    }
  });

  test(`a ${way} that wraps the answer is told how`, async (t) => {
    const ignored = await serveBehind(t, (ctx, next) => next().then(() => ({ data: ctx.body })));
    assert.match(warningsIn(ignored.logs).join(), /after next\(\) is ignored.*json\(value\)/);
    const told = await serveBehind(t, (ctx, next) => next().then(() => json({ data: ctx.body })));
    assert.deepEqual([told.json, warningsIn(told.logs)], [{ data: { secret: 1 } }, []]);
  });
}

test('middleware that does not wait for next() still gets the answer sent', async (t) => {
  const handler = handlerOf(async (ctx) => {
    await sleep(5);
    return ctx.query.fail ? new HttpError(409) : { a: 1 };
  });
  const site = await serve(t, { classes: [handler], middleware: [(_ctx, next) => void next()] });
  assert.deepEqual((await site.get('/')).json, { a: 1 });
  assert.equal((await site.get('/?fail=1')).status, 409);
});

test('middleware that swallows an error leaves a 404, as in Koa, and a warning', async (t) => {
  const swallow = (_ctx, next) => next().catch(() => undefined);
  const classes = [handlerOf(throwing(new Error('Lost.')))];
  const site = await serve(t, { classes, middleware: [swallow] });
  assert.equal((await site.get('/')).status, 404);
  assert.match(warningsIn(site.logs).join(), /An error was lost in middleware/);
});

test('a form that lacks its enctype is named in the log', async (t) => {
  @RequestMapping()
  class Pictures {
    @Post() add(@Upload('picture') _picture?: Upload) {}
  }
  const site = await serve(t, { classes: [Pictures] });
  await site.post('/', { form: 'other=1' });
  assert.deepEqual(warningsIn(site.logs), []);
  await site.post('/', { form: 'picture=cat.png' });
  assert.match(warningsIn(site.logs).join(), /^Pictures.add: "picture" came as text.*enctype/);
});

test('a handler that reads ctx.req is told at start-up that it is empty', async (t) => {
  @RequestMapping()
  class Raw {
    @Post('/a') whole(ctx) {
      return buffer(ctx.req);
    }
    @Post('/b') piped(ctx) {
      ctx.req.pipe(ctx.res);
    }
    @Post('/c') async looped(ctx) {
      for await (const chunk of ctx.req) ctx.res.write(chunk);
    }
    @Post('/d') harmless(ctx) {
      ctx.req.on('close', () => undefined);
      return ctx.req.headers;
    }
  }
  const { logs } = await serve(t, { classes: [Raw] });
  const warned = warningsIn(logs).map((msg) => /(Raw\.\w+).*raw: Buffer/.exec(msg)[1]);
  assert.deepEqual(warned, ['Raw.whole', 'Raw.piped', 'Raw.looped']);
});

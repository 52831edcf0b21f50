import assert from 'node:assert/strict';
import { test } from 'node:test';
import { argument, Catch, Filter, forward, Get, HttpError, InvalidForm, json } from 'foyer-mvc';
import { Param, Policy, redirect, RequestMapping, Roles, Service, text } from 'foyer-mvc';
import { Timeout, Use, view, type Context } from 'foyer-mvc';
import { z, ZodError } from 'zod';
import { errorsIn } from '../controls/support.js';
import { serve } from '../support/serve.js';

class NotFound extends Error {}
class NoOrder extends NotFound {}
class Taken extends HttpError {
  constructor() {
    super(409);
  }
}

function fail(error): never {
  throw error;
}

/** What a client gets when a route throws `error`, and `answer` is the method for any error. */
async function answered(t, error, answer) {
  @RequestMapping()
  class Orders {
    @Get() list(ctx: Context) {
      ctx.attachment('orders.csv');
      ctx.body = 'half';
      throw error;
    }
    @Get('/other') other() {
      return text('other');
    }
    @Catch(Error) caught(thrown, ctx) {
      return answer(thrown, ctx);
    }
  }
  const files = { 'views/missing.eta': 'Missing' };
  const { get, logs } = await serve(t, { classes: [Orders], files });
  const response = await get('/');
  assert.equal(response.headers['content-disposition'], undefined);
  return [response.status, response.text, errorsIn(logs).map(({ err }) => err.message)];
}

test('the status is the one that the method sets, and otherwise the error keeps its own', async (t) => {
  const lost = new NotFound('lost');
  const setsStatus = (_error, ctx) => ((ctx.status = 404), view('missing'));
  const cases = [
    [lost, () => json({ a: 1 }, { status: 404 }), [404, '{"a":1}', []]],
    [lost, async () => view('missing', {}, { status: 200 }), [200, 'Missing', []]],
    [lost, setsStatus, [404, 'Missing', []]],
    [lost, (_error, ctx) => void (ctx.status = 410), [410, 'Gone', []]],
    [lost, () => redirect('/other'), [302, '', []]],
    [lost, () => view('missing'), [500, 'Missing', ['lost']]],
    [lost, (error) => ({ why: error.message }), [500, '{"why":"lost"}', ['lost']]],
    [new Taken(), () => 'missing', [409, 'Missing', []]],
    [new Taken(), () => forward('/other'), [409, 'other', []]],
    [new Taken(), (_error, ctx) => void (ctx.body = 'taken'), [409, 'taken', []]],
  ];
  for (const [error, answer, expected] of cases) {
    assert.deepEqual(await answered(t, error, answer), expected, String(answer));
  }
});

test('what the method throws gets the ordinary answer, and so does an error that it leaves', async (t) => {
  const lost = new NotFound('lost');
  const cases = [
    [() => fail(new HttpError(404, 'No order.')), 404, /No order/, []],
    [() => new HttpError(404, 'No order.'), 404, /No order/, []],
    [() => undefined, 500, /Internal Server Error/, ['lost']],
    [(error) => fail(error), 500, /Internal Server Error/, ['lost']],
    [() => fail(new Error('bug')), 500, /Internal Server Error/, ['lost', 'bug']],
  ];
  for (const [answer, status, detail, logged] of cases) {
    const [actual, body, errors] = await answered(t, lost, answer);
    assert.deepEqual([actual, errors], [status, logged], String(answer));
    assert.match(JSON.parse(body).detail, detail as RegExp);
  }
});

const errors = { NotFound, NoOrder, Taken, TypeError };

test("a class's own method wins, and then the nearest error class", async (t) => {
  class Throwing {
    @Get('/:name') run(@Param('name') name: string) {
      if (name === 'ZodError') z.string().parse(1);
      throw new errors[name]();
    }
  }
  class Base extends Throwing {
    @Catch(NotFound) missing() {
      return text('base');
    }
    @Catch(Taken) taken() {
      return text('base');
    }
  }
  @RequestMapping('/plain')
  class Plain extends Throwing {}
  @RequestMapping('/heir')
  class Heir extends Base {}
  @RequestMapping('/own')
  class Own extends Base {
    @Catch(NotFound) @Catch(TypeError) mine() {
      return text('own');
    }
    override taken() {
      return text('overridden');
    }
  }
  class Everywhere {
    @Catch(Error, { global: true }) any() {
      return text('any');
    }
    @Catch(NoOrder, { global: true }) @Catch(ZodError, { global: true }) near() {
      return text('near');
    }
  }
  const { get } = await serve(t, { classes: [Plain, Heir, Own, Base, Everywhere] });
  const expected = {
    '/plain/NotFound': 'any',
    '/plain/NoOrder': 'near',
    '/plain/ZodError': 'near',
    '/heir/NoOrder': 'base',
    '/heir/TypeError': 'any',
    '/own/NoOrder': 'own',
    '/own/TypeError': 'own',
    '/own/Taken': 'overridden',
  };
  for (const [path, answer] of Object.entries(expected)) {
    assert.equal((await get(path)).text, answer, path);
  }
});

test("none sees Foyer's refusals or InvalidForm", async (t) => {
  @RequestMapping()
  class Orders {
    @Get('/guarded') @Roles() guarded() {}
    @Get('/n/:n') number(@Param('n') _n: number) {}
    @Get('/slow') @Timeout('5ms') slow(ctx: Context) {
      return new Promise((resolve) => ctx.signal.addEventListener('abort', resolve));
    }
    @Get('/form') form() {
      throw new InvalidForm({ a: 'No.' });
    }
    @Get('/own') own(ctx: Context) {
      ctx.throw(402);
    }
    @Catch(Error, { global: true }) any() {
      return text('caught', { status: 418 });
    }
  }
  const { get } = await serve(t, { classes: [Orders] });
  const expected = { guarded: 401, 'n/x': 400, slow: 503, form: 422, nowhere: 404, own: 418 };
  for (const [path, status] of Object.entries(expected)) {
    assert.equal((await get(`/${path}`)).status, status, path);
  }
});

test('@Use sees the error first; filters of the path and middleware see the answer', async (t) => {
  const seen = [];
  @Service({ scope: 'request' })
  class Cart {
    items = 0;
  }
  class Transaction {
    async doFilter(_ctx, next) {
      await next().catch((error) => seen.push(error.constructor.name));
    }
  }
  @Filter('/*')
  class Watch {
    async doFilter(ctx, next) {
      await next();
      seen.push(ctx.status);
    }
  }
  @RequestMapping()
  class Orders {
    constructor(private readonly cart: Cart) {}
    @Get() @Use(Transaction) @Timeout('1m') add() {
      this.cart.items++;
      throw new NoOrder();
    }
    @Catch(NotFound) missing() {
      return json(this.cart, { status: 404 });
    }
  }
  const middleware = [(ctx, next) => next().then(() => seen.push(ctx.status))];
  const { get } = await serve(t, { classes: [Orders, Watch], middleware });
  assert.deepEqual((await get('/')).json, { items: 1 });
  assert.deepEqual(seen, ['NoOrder', 404, 404]);
});

test('it answers for policies, arguments, filters and XML routes; a global one for more', async (t) => {
  class Owns {
    allows() {
      return fail(new NotFound());
    }
  }
  @Filter('/filtered')
  class Tenant {
    doFilter() {
      throw new NotFound();
    }
  }
  @RequestMapping()
  class Orders {
    @Get('/policy') @Policy(Owns) policy() {}
    @Get('/argument') argument(@argument(() => fail(new NotFound())) _order) {}
    @Get('/filtered') filtered() {}
    unmapped() {
      throw new NotFound();
    }
    @Catch(NotFound) missing() {
      return text('own', { status: 404 });
    }
  }
  @Service({ scope: 'request' })
  class Visit {}
  @Service()
  class Everywhere {
    constructor(readonly visit: Visit) {}
    @Catch(NotFound, { global: true }) missing() {
      return text('global', { status: 404 });
    }
  }
  const { get } = await serve(t, {
    classes: [Orders, Tenant, Everywhere],
    files: {
      'foyer.xml':
        '<foyer><request id="x" path="/xml" handlerClass="Orders" handlerMethod="unmapped"/></foyer>',
    },
    middleware: [(ctx, next) => (ctx.path === '/middleware' ? fail(new NotFound()) : next())],
    identify: (ctx) => (ctx.path === '/identify' ? fail(new NotFound()) : undefined),
  });
  for (const path of ['/policy', '/argument', '/filtered', '/xml']) {
    assert.equal((await get(path)).text, 'own', path);
  }
  for (const path of ['/middleware', '/identify']) {
    assert.equal((await get(path)).text, 'global', path);
  }
});

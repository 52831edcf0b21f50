import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Get, HttpError, Policy, Post, RequestMapping, Roles, Service } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { problemsOf, serve } from '../support/serve.js';
import { filesWith, serveWith, warningsIn } from './support.js';

@Service()
class Owners {
  async of(id) {
    return id === '1' ? 'tester' : 'another';
  }
}

@Service()
class OwnsOrder {
  constructor(private readonly owners: Owners) {}

  async allows(ctx) {
    if (ctx.params.id === '0') throw new HttpError(404, 'No such order.');
    return (await this.owners.of(ctx.params.id)) === ctx.user?.id;
  }
}

let verdict;
let calls = 0;

class Says {
  allows = () => verdict();
}

@RequestMapping('/orders')
class Orders {
  @Get('/:id') @Policy(OwnsOrder) show() {
    return { shown: true };
  }
  @Post('/:id') @Roles('clerk') @Policy(Says) change() {
    calls++;
  }
}

const classes = [Orders, OwnsOrder, Owners, Says];

test('a policy decides with services and the path parameters', async (t) => {
  const { get } = await serve(t, { classes, urls: { login: 'https://example.org/in' } });
  const own = await get('/orders/1', { user: '' });
  assert.deepEqual([own.status, own.headers['cache-control']], [200, 'no-store']);
  assert.equal((await get('/orders/2', { user: '' })).status, 403);
  assert.equal((await get('/orders/1')).status, 401);
  assert.equal(
    (await get('/orders/1', { headers: browser })).headers.location,
    'https://example.org/in',
  );
  assert.equal((await get('/orders/0', { user: '' })).json.detail, 'No such order.');
});

test('only true admits, and a value that reads like it is explained once', async (t) => {
  const { post, logs } = await serve(t, { classes });
  const statusIf = async (given) => {
    verdict = given;
    return (await post('/orders/1', { user: 'clerk' })).status;
  };
  calls = 0;
  for (const value of [false, undefined, null, 1, 'true', {}, [true], Object(true)]) {
    assert.equal(await statusIf(() => value), 403);
    assert.equal(await statusIf(async () => value), 403);
  }
  assert.equal(await statusIf(() => assert.fail('broken')), 500);
  assert.equal(await statusIf(() => Promise.reject(new Error('broken'))), 500);
  assert.equal(calls, 0);
  assert.equal(await statusIf(() => true), 204);
  assert.deepEqual(
    warningsIn(logs).map(({ msg }) => msg),
    ['Says.allows() gave a value of type number, and only true allows a request'],
  );
});

test('roles are checked before the policy is asked', async (t) => {
  const { post } = await serve(t, { classes });
  verdict = () => assert.fail('It was asked.');
  assert.equal((await post('/orders/1', { user: 'guest' })).status, 403);
});

test('policies add up, open lifts none, and a removal without a class takes all', async (t) => {
  verdict = () => false;
  const statusWith = async (inside) => {
    const { get } = await serveWith(t, `<request ref="Orders.show">${inside}</request>`, {
      classes,
    });
    return [
      (await get('/orders/1', { user: '' })).status,
      (await get('/orders/2', { user: '' })).status,
    ];
  };
  assert.deepEqual(await statusWith('<policy class="Says"/>'), [403, 403]);
  verdict = () => true;
  assert.deepEqual(await statusWith('<policy class="Says"/>'), [200, 403]);
  assert.deepEqual(await statusWith('<security open="true"/>'), [200, 403]);
  assert.deepEqual(await statusWith('<policy remove="true"/>'), [200, 200]);
});

test('a policy of a path covers pages and static files', async (t) => {
  const files = { 'public/inner/a.txt': 'a', 'views/pages/inner/b.eta': 'b' };
  const xml = '<path pattern="/inner/*"><policy class="Says"/></path>';
  const { get } = await serveWith(t, xml, { classes, files });
  for (const [allowed, status] of [
    [false, 401],
    [true, 200],
  ]) {
    verdict = () => allowed;
    for (const path of ['/inner/a.txt', '/inner/b']) assert.equal((await get(path)).status, status);
  }
});

test('a class that is missing, cannot decide or cannot be built stops the start', async () => {
  @Service()
  class Needy {
    constructor(readonly missing: Map<string, string>) {}
    allows() {}
  }
  @RequestMapping('/x')
  class Wrong {
    @Get('/a') @Policy(Owners) a() {}
    @Get('/b') @Policy(undefined) b() {}
    @Get('/c') @Policy(() => true) c() {}
    @Get('/d') @Policy(Needy) d() {}
  }
  const files = filesWith('<path pattern="/*"><policy class="OwnsOrdr"/><policy/></path>');
  const problems = await problemsOf({ classes: [...classes, Wrong], files });
  const said = problems.map(({ place, message }) => `${place} ${message}`).join('\n');
  assert.match(said, /Wrong\.a Owners has no method allows\(ctx\)/);
  assert.match(
    said,
    /Wrong\.b @Policy needs a class, and got undefined\. Look for a circular import/,
  );
  assert.match(said, /Wrong\.c @Policy needs a class, .* Give it the class itself/);
  assert.match(said, /Needy.*Map/);
  assert.match(said, /foyer\.xml:2:28 There is no class "OwnsOrdr"\. Did you mean "OwnsOrder"/);
  assert.match(said, /foyer\.xml:2:46 <policy> needs the attribute "class"/);
});

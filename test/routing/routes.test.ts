import assert from 'node:assert/strict';
import { test } from 'node:test';
import Router from '@koa/router';
import { Delete, Get, Param, Patch, Post, Put, RequestHandler, RequestMapping } from 'foyer-mvc';
import { forward, text } from 'foyer-mvc';
import { serve } from '../support/serve.js';

@RequestMapping('/items')
class Items {
  @Get('/:id') show(@Param('id') id: string) {
    return text(`item ${id}`);
  }
  @Get('/sync') sync() {
    return text('sync');
  }
  @Get() list() {
    return text('list');
  }
  @Post() add() {
    return text('add');
  }
  @Put('/:id') @Patch('/:id') @Delete('/:id') change(ctx) {
    return text(`${ctx.method} ${ctx.route.id}`);
  }
}

test('a literal route beats a parameter that is declared before it', async (t) => {
  const { get, send } = await serve(t, { classes: [Items] });
  assert.equal((await get('/items/sync')).text, 'sync');
  assert.equal((await get('/items/7')).text, 'item 7');
  assert.equal((await send('PUT', '/items/sync')).text, 'PUT Items.change');
});

test('a final slash reaches the same route, and another case does not', async (t) => {
  const { get } = await serve(t, { classes: [Items] });
  assert.equal((await get('/items/')).text, 'list');
  assert.equal((await get('/items/7/')).text, 'item 7');
  assert.equal((await get('/Items')).status, 404);
  assert.equal((await get('/ITEMS/7')).status, 404);
});

test('HEAD, OPTIONS and 405 are automatic', async (t) => {
  const { send } = await serve(t, { classes: [Items] });
  const head = await send('HEAD', '/items');
  assert.deepEqual([head.status, head.headers['content-length'], head.text], [200, '4', '']);
  const options = await send('OPTIONS', '/items');
  assert.deepEqual([options.status, options.headers.allow], [204, 'GET, HEAD, OPTIONS, POST']);
  const refused = await send('POST', '/items/7');
  assert.equal(refused.status, 405);
  assert.equal(refused.headers.allow, 'DELETE, GET, HEAD, OPTIONS, PATCH, PUT');
});

test('only the HEAD handler runs where a path has one beside GET', async (t) => {
  const ran = [];
  @RequestMapping('/file')
  class Files {
    @Get() read() {
      ran.push('get');
    }
    @RequestMapping({ method: 'head' }) peek() {
      ran.push('head');
    }
  }
  const { send } = await serve(t, { classes: [Files] });
  await send('HEAD', '/file');
  assert.deepEqual(ran, ['head']);
});

test('each kind of path yields to the kinds before it', async (t) => {
  @RequestMapping()
  class Ranked {
    handleRequest(ctx) {
      return { id: ctx.route.id, ...ctx.params, at: [ctx.servletPath, ctx.pathInfo] };
    }
  }
  const kinds = {
    exact: 'path="/a/b/c.do"',
    literal: 'path="/a/b/:x"',
    mixed: 'path="/a/:x/:name.do"',
    param: 'path="/a/:x/:y"',
    long: 'path="/a/b/*"',
    rest: 'path="/a/*rest"',
    regex: 'matchRegExp="/a/.*"',
    'c.do': '',
    extension: 'path="*.do"',
    file: undefined,
    default: '',
  };
  const ids = Object.keys(kinds);
  for (const [index, id] of ids.entries()) {
    const requests = ids
      .slice(index)
      .reverse()
      .filter((other) => other !== 'file')
      .map((other) => `<request id="${other}" ${kinds[other]} handlerClass="Ranked"/>`);
    const files = { 'foyer.xml': `<foyer>${requests.join('')}</foyer>` };
    if (id !== 'default') files['public/a/b/c.do'] = '{"id":"file"}';
    const { get } = await serve(t, { classes: [Ranked], files });
    const { json } = await get('/a/b/c.do');
    assert.equal(json.id, id);
    if (id === 'long') assert.deepEqual(json.at, ['/a/b', '/c.do']);
    if (id === 'rest') assert.equal(json.rest, 'b/c.do');
  }
});

test('an optional group ranks as each of its expansions', async (t) => {
  @RequestMapping()
  class Posts {
    @Get('/posts{/:page}') list(ctx) {
      return {
        ...ctx.params,
        first: ctx.urlFor(Posts, 'list'),
        own: ctx.urlFor(Posts, 'list', ctx.params),
      };
    }
    @Get('/:any') other() {
      return text('other');
    }
    @Get('/users/:id/*') below(ctx) {
      return ctx.params;
    }
  }
  const { get } = await serve(t, { classes: [Posts] });
  assert.deepEqual((await get('/posts')).json, { first: '/posts', own: '/posts' });
  assert.deepEqual((await get('/posts/2')).json, { page: '2', first: '/posts', own: '/posts/2' });
  assert.deepEqual((await get('/users/3/a/b')).json, { id: '3' });
  assert.deepEqual((await get('/users/3')).json, { id: '3' });
});

@RequestMapping({ action: 'specialties' })
class Specialties extends RequestHandler {
  handleRequest(ctx) {
    return text(`${ctx.route.id} ${ctx.parameter('note') ?? ''}`.trim());
  }
}

@RequestMapping({ action: 'home' })
class GoHome {
  handleRequest() {
    return forward('/');
  }
}

test('an action is found in the query or in the form', async (t) => {
  const files = { 'views/pages/index.eta': 'welcome' };
  const { get, post } = await serve(t, { classes: [Specialties, GoHome], files });
  assert.equal((await get('/?action=specialties')).text, 'Specialties');
  const posted = await post('/', { form: { action: 'specialties', note: 'kept' } });
  assert.equal(posted.text, 'Specialties kept');
  assert.equal((await get('/')).text, 'welcome');
  assert.equal((await get('/?action=')).text, 'welcome');
  assert.equal((await get('/?action=home')).text, 'welcome');
  assert.equal((await get('/?action=other')).status, 404);
  assert.equal((await get('/?action=constructor')).status, 404);
});

test('urlFor follows overrides and the context path, and encodes its values', async (t) => {
  @RequestMapping('/links')
  class Links {
    @Get() all(ctx) {
      return [
        ctx.urlFor(Items, 'show', { id: 'a/b ü', tag: ['x&y', 2], none: undefined }),
        ctx.urlFor('Items.list', { since: new Date(0) }),
        ctx.urlFor(Specialties, { page: 2 }),
        ctx.urlFor('help', { topic: 'urls' }),
        ctx.urlFor(Items, 'show', { id: '..' }),
      ];
    }
    @Get('/missing') missing(ctx) {
      return ctx.urlFor(Items, 'show');
    }
    @Get('/unknown') unknown(ctx) {
      return ctx.urlFor('Items.lst');
    }
  }
  const { app, get, logs } = await serve(t, {
    classes: [Items, Specialties, Links],
    contextPath: 'shop/',
    urls: { help: '/help?lang=en#top' },
    files: { 'foyer.xml': '<foyer><request ref="Items" path="/catalog"/></foyer>' },
  });
  assert.match(app.url, /\/shop$/);
  const urls = (await get('/shop/links')).json;
  assert.deepEqual(urls.slice(0, 4), [
    '/shop/catalog/a%2Fb%20%C3%BC?tag=x%26y&tag=2',
    '/shop/catalog?since=1970-01-01T00%3A00%3A00.000Z',
    '/shop/?action=specialties&page=2',
    '/shop/help?lang=en&topic=urls#top',
  ]);
  assert.equal((await get(urls[0])).text, 'item a/b ü');
  assert.equal((await get(new URL(urls[4], app.url).pathname)).status, 400);

  assert.equal((await get('/shop/links/missing')).status, 500);
  assert.match(logs.at(-1).err.message, /"Items.show" needs a value for id/);
  assert.equal((await get('/shop/links/unknown')).status, 500);
  assert.match(logs.at(-1).err.message, /Did you mean "Items.list"/);
});

test('nothing answers outside the context path', async (t) => {
  const { get } = await serve(t, { classes: [Items], contextPath: '/shop' });
  assert.equal((await get('/items')).status, 404);
  assert.equal((await get('/shopitems')).status, 404);
  assert.equal((await get('/shop?a=1')).headers.location, '/shop/?a=1');
});

test('a subclass serves the routes that it inherits, under its own prefix', async (t) => {
  class Base {
    @Get('/:id') show(@Param('id') id: number) {
      return { id };
    }
  }
  @RequestMapping('/books')
  class Books extends Base {
    override show(id) {
      return { id, book: true };
    }
  }
  const { app, get } = await serve(t, { classes: [Base, Books] });
  assert.deepEqual((await get('/books/3')).json, { id: 3, book: true });
  assert.deepEqual(app.routes(), [
    { id: 'Books.show', methods: ['GET'], path: '/books/:id', guards: [], origin: 'Books.show' },
  ]);
});

test("the user's routers answer what no route does, behind the URL guards", async (t) => {
  const router = new Router();
  router.get('/items', (ctx) => void (ctx.body = 'shadowed'));
  router.get('/admin/:name', (ctx) => void (ctx.body = ctx.params.name));
  router.get('/passes', (_ctx, next) => next());
  const { get, post } = await serve(t, {
    classes: [Items],
    routers: [router],
    contextPath: '/app',
    files: { 'foyer.xml': '<foyer><guard pattern="/admin/*" role="admin"/></foyer>' },
  });
  assert.equal((await get('/app/items')).text, 'list');
  assert.equal((await get('/app/admin/a%2525', { user: 'admin' })).text, 'a%25');
  assert.equal((await get('/app/admin/x')).status, 401);
  assert.equal((await get('/app/ADMIN/x')).status, 404);
  assert.equal((await get('/app/passes')).status, 404);
  assert.equal((await post('/app/passes')).status, 405);
});

test('urlFor gives the URL of a route that a file declares, if it has one', async (t) => {
  class Linking {
    handleRequest(ctx) {
      return { url: ctx.urlFor(ctx.query.id, { page: 2 }) };
    }
  }
  const requests = {
    segment: '',
    exact: 'match="/a b"',
    prefix: 'match="/files/*"',
    default: '',
    extension: 'match="*.do"',
  };
  const elements = Object.entries(requests).map(
    ([id, match]) => `<request id="${id}" ${match} handlerClass="Linking"/>`,
  );
  const files = { 'foyer.xml': `<foyer>${elements.join('')}</foyer>` };
  const { get, logs } = await serve(t, { classes: [Linking], files });
  const answers = await Promise.all(Object.keys(requests).map((id) => get(`/?id=${id}`)));
  assert.deepEqual(
    answers.map(({ json }) => json.url ?? json.status),
    ['/segment?page=2', '/a%20b?page=2', '/files?page=2', '/?page=2', 500],
  );
  assert.match(logs.at(-1).err.message, /"extension" matches by pattern/);
});

test('an exact pattern takes one spelling of a path, beside a route that takes both', async (t) => {
  class Answer {
    handleRequest(ctx) {
      return text(ctx.route.id);
    }
  }
  const xml = `<foyer>
    <request id="both" path="/report" method="GET" handlerClass="Answer"/>
    <request id="exact" match="/report/" method="POST" handlerClass="Answer"/>
  </foyer>`;
  const { get, send } = await serve(t, { classes: [Answer], files: { 'foyer.xml': xml } });
  assert.equal((await get('/report')).text, 'both');
  assert.equal((await get('/report/')).text, 'both');
  assert.equal((await send('POST', '/report/')).text, 'exact');
  assert.equal((await send('POST', '/report')).status, 405);
});

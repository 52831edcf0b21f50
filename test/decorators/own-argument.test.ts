import assert from 'node:assert/strict';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { Length } from 'class-validator';
import { argument, Get, HttpError, Param, Post, RequestMapping, Roles } from 'foyer-mvc';
import { Service, Timeout, Use, Validate, view, type Context } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { until } from '../support/process.js';
import { problemsOf, serve } from '../support/serve.js';

const Agent = argument((ctx) => ctx.get('X-Agent'));
const Cookie = (name) => argument(async (ctx) => ctx.cookies.get(name));

@Service()
class Books {
  lookUps = 0;
  find(id) {
    this.lookUps++;
    return id === '1' ? { title: 'Emma' } : undefined;
  }
}

@Service()
class FindBook {
  constructor(private readonly books: Books) {}
  async resolve(ctx) {
    const book = this.books.find(ctx.params.id);
    if (!book) throw new HttpError(404, 'No such book.');
    return book;
  }
}
const Book = argument(FindBook);

test('a function gives the value, beside the other arguments and in a subclass', async (t) => {
  class Base {
    @Get('/:id')
    show(@Agent a, ctx: Context, @Param('id') id: number, @Agent() b, @Cookie('c') c = 'none') {
      return [a, ctx.method, id, b, c];
    }
  }
  @RequestMapping('/things')
  class Things extends Base {}
  const { get } = await serve(t, { classes: [Things] });
  const headers = { 'x-agent': 'x', cookie: 'c=oat' };
  assert.deepEqual((await get('/things/7', { headers })).json, ['x', 'GET', 7, 'x', 'oat']);
  assert.deepEqual((await get('/things/7')).json, ['', 'GET', 7, '', 'none']);
});

test('a class takes services, and runs only after the guards and the conversions', async (t) => {
  @RequestMapping('/books')
  @Roles('reader')
  class Shelf {
    @Get('/:id') show(@Book book, @Param('id') _id: number) {
      return book;
    }
  }
  const { get, app } = await serve(t, { classes: [Shelf] });
  assert.equal((await get('/books/1')).status, 401);
  assert.equal((await get('/books/x', { user: 'reader' })).status, 400);
  assert.equal(app.container.get(Books).lookUps, 0);
  assert.deepEqual((await get('/books/1', { user: 'reader' })).json, { title: 'Emma' });
  assert.equal((await get('/books/2', { user: 'reader' })).json.detail, 'No such book.');
});

test('it shares request services with @Use and the handler, and runs inside @Use', async (t) => {
  @Service({ scope: 'request' })
  class Trail {
    steps = [];
  }
  @Service()
  class Begin {
    constructor(private readonly trail: Trail) {}
    doFilter(_ctx, next) {
      this.trail.steps.push('filter');
      return next();
    }
  }
  @Service()
  class Note {
    constructor(private readonly trail: Trail) {}
    resolve() {
      return this.trail.steps.push('argument');
    }
  }
  @RequestMapping()
  class Work {
    constructor(private readonly trail: Trail) {}
    @Get() @Use(Begin) run(@argument(Note) first, @argument(Note) second) {
      return [first, second, ...this.trail.steps];
    }
  }
  const { get } = await serve(t, { classes: [Work] });
  for (let turn = 0; turn < 2; turn++) {
    assert.deepEqual((await get('/')).json, [2, 3, 'filter', 'argument', 'argument']);
  }
});

test('after a timeout in an argument, the handler does not begin', async (t) => {
  const steps = [];
  const Slow = argument(async (ctx) => {
    await until(() => ctx.signal.aborted);
    steps.push('resolved');
  });
  @RequestMapping()
  class Work {
    @Get() @Timeout('20ms') run(@Slow _value) {
      steps.push('handler');
    }
  }
  const { get } = await serve(t, { classes: [Work] });
  assert.equal((await get('/')).status, 503);
  await until(() => steps.length > 0);
  await sleep(10);
  assert.deepEqual(steps, ['resolved']);
});

test('the method that shows a form again gets its own, and the invalid post gets none', async (t) => {
  class Review {
    @Length(3, 9) text!: string;
  }
  @RequestMapping('/books/:id')
  class Reviews {
    @Post() @Validate(Review, { show: 'page' }) add(_form: Review, @Book _book) {}
    page(@Book book) {
      return view('book', book);
    }
  }
  const files = { 'views/book.eta': '<%= it.title %>' };
  const { post, app } = await serve(t, { classes: [Reviews], files });
  const response = await post('/books/1', { form: { text: 'x' }, headers: browser });
  assert.deepEqual([response.status, response.text], [422, 'Emma']);
  assert.equal(app.container.get(Books).lookUps, 1);
});

test('mistakes stop the start', async () => {
  class Idle {}
  class Unknown {}
  @Service()
  class Needy {
    constructor(readonly unknown: Unknown) {}
    resolve() {}
  }
  @RequestMapping()
  class Work {
    @Get('/a') a(@argument(Idle as never) _value) {}
    @Get('/b') b(@argument(Needy) _value) {}
    @Get('/c') c(@argument(undefined) _value) {}
  }
  @Service()
  class Early {
    constructor(@Agent readonly books: Books) {}
  }
  const problems = await problemsOf({ classes: [Work, Early] });
  assert.deepEqual(problems.map(({ code, place }) => `${place} ${code}`).sort(), [
    'Early misplaced-decorator',
    'Needy missing-dependency',
    'Work.a unknown-method',
    'Work.c bad-value',
  ]);
  assert.match(problems.find(({ place }) => place === 'Work.a').message, /resolve\(ctx\)/);
  assert.throws(() => (Agent as (name) => void)('name'), /takes no values/);
});

import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { PassThrough, Readable, Stream } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { describe, test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { gunzipSync, gzipSync } from 'node:zlib';
import etag from '@koa/etag';
import archiver from 'archiver';
import compress from 'koa-compress';
import conditional from 'koa-conditional-get';
import { handlerOf } from '../support/handler.js';
import { until } from '../support/process.js';
import { serve } from '../support/serve.js';

const stack = [compress({ threshold: 0, filter: () => true }), conditional(), etag()];
const acceptsGzip = { 'accept-encoding': 'gzip' };

function textOf({ headers, bytes }) {
  return (headers['content-encoding'] ? gunzipSync(bytes) : bytes).toString('latin1');
}

function zipOf(text) {
  const zip = archiver('zip', { store: true }).append(text, { name: 'a.txt' });
  void zip.finalize();
  return zip;
}

function oldStreamOf(text) {
  const stream = Object.assign(new Stream(), { readable: true });
  setImmediate(() => {
    stream.emit('data', text);
    stream.emit('end');
  });
  return stream;
}

async function* slowly() {
  for (const piece of ['a', 'b']) yield sleep(10, piece);
}

const bodies = {
  'an archiver zip': zipOf,
  'a stream of the oldest kind': oldStreamOf,
  'a Blob': (text) => new Blob([text]),
  'a File': (text) => new File([text], 'a.txt'),
  'a web stream': (text) => new Blob([text]).stream(),
  'a Response': (text) => new Response(text),
  'a Uint8Array': (text) => new TextEncoder().encode(text),
  'an ArrayBuffer': (text) => new TextEncoder().encode(text).buffer,
};

for (const [name, make] of Object.entries(bodies)) {
  test(`${name} arrives whole, returned or set, and behind middleware too`, async (t) => {
    const Handler = handlerOf((ctx) => {
      const body = make(ctx.query.text);
      if (ctx.query.how === 'returned') return body;
      ctx.body = body;
    });
    for (const middleware of [[], stack]) {
      const site = await serve(t, { classes: [Handler], middleware });
      for (const how of ['returned', 'set']) {
        const first = await site.get(`/?how=${how}&text=first`, { headers: acceptsGzip });
        assert.match(textOf(first), make === zipOf ? /^PK.*first.*PK.{20}$/s : /^first$/);
        assert.doesNotMatch(first.headers['content-type'], /json/);
        const headers = { ...acceptsGzip, 'if-none-match': first.headers.etag ?? '"none"' };
        assert.match(textOf(await site.get(`/?how=${how}&text=other`, { headers })), /other/);
      }
    }
  });
}

test('a fetched Response that is set as the body loses its stale encoding', async (t) => {
  const Origin = handlerOf((ctx) => {
    ctx.set('Content-Encoding', 'gzip');
    return gzipSync('plain');
  });
  const origin = await serve(t, { classes: [Origin] });
  const Proxy = handlerOf(async (ctx) => void (ctx.body = await fetch(origin.app.url)));
  const { text, headers } = await (await serve(t, { classes: [Proxy] })).get('/');
  assert.deepEqual([text, headers['content-encoding']], ['plain', undefined]);
});

test('a stream that fails is logged, and nobody waits for it', async (t) => {
  const sources = [() => archiver('zip'), () => new Readable({ read() {} })];
  for (const make of sources) {
    const Handler = handlerOf(() => {
      const source = make();
      setTimeout(() => source.destroy(new Error('The disk broke.')), 10);
      return source;
    });
    for (const middleware of [[], stack]) {
      const site = await serve(t, { classes: [Handler], middleware });
      assert.equal((await site.get('/', { headers: acceptsGzip })).status, 500);
      assert.ok(site.logs.some(({ err }) => err?.message === 'The disk broke.'));
    }
  }
});

test('a stream that fails before its first byte is a 500, behind compression too', async (t) => {
  const ways = [
    async (ctx) => {
      ctx.body = createReadStream('no such file');
      await new Promise((closed) => ctx.body.on('close', closed));
    },
    () => Readable.from([{ a: 1 }]),
    () => {
      const stream = new PassThrough();
      setImmediate(() => stream.destroy());
      return stream;
    },
  ];
  for (const middleware of [[], stack]) {
    const classes = [handlerOf((ctx) => ways[ctx.query.way](ctx))];
    const { get } = await serve(t, { classes, middleware });
    for (const way of ways.keys()) {
      assert.equal((await get(`/?way=${way}`, { headers: acceptsGzip })).status, 500, `${way}`);
    }
  }
});

test('middleware may still make text of a stream of objects', async (t) => {
  async function asLines(ctx, next) {
    await next();
    ctx.body = ctx.body.map((row) => `${JSON.stringify(row)}\n`);
  }
  const classes = [handlerOf(() => Readable.from([{ a: 1 }, { a: 2 }]))];
  const { get } = await serve(t, { classes, middleware: [...stack, asLines] });
  assert.equal(textOf(await get('/', { headers: acceptsGzip })), '{"a":1}\n{"a":2}\n');
});

test('events that are written by hand are not compressed', async (t) => {
  const handler = handlerOf((ctx) => {
    ctx.type = 'text/event-stream';
    ctx.body = new PassThrough().end('data: a\n\n');
  });
  const { get } = await serve(t, { classes: [handler], middleware: stack });
  assert.equal((await get('/', { headers: acceptsGzip })).text, 'data: a\n\n');
});

test("another package's stream is ended when nobody reads it", async (t) => {
  const zip = archiver('zip');
  const site = await serve(t, { classes: [handlerOf(() => zip)] });
  await site.send('HEAD', '/');
  await until(() => zip.destroyed);
});

describe('writing to ctx.res', () => {
  const source = () => Readable.from(slowly());
  const ways = {
    'an awaited pipeline': [200, (ctx) => pipeline(source(), ctx.res)],
    'a pipeline from a generator': [200, (ctx) => pipeline(slowly, ctx.res)],
    'a pipe': [200, (ctx) => void source().pipe(ctx.res)],
    'a pipe that is returned': [200, (ctx) => source().pipe(ctx.res)],
    'a pipe of the oldest kind': [200, (ctx) => void oldStreamOf('ab').pipe(ctx.res)],
    'end()': [200, (ctx) => ctx.res.end('ab')],
    'a pipe after ctx.status': [
      201,
      (ctx) => {
        ctx.status = 201;
        source().pipe(ctx.res);
      },
    ],
    'a pipe that has begun': [
      200,
      async (ctx) => {
        const stream = source();
        stream.pipe(ctx.res);
        await once(stream, 'data');
      },
    ],
    'a 404 that is meant': [404, (ctx) => Object.assign(ctx.res, { statusCode: 404 }).end('ab')],
  };
  for (const [name, [status, run]] of Object.entries(ways)) {
    test(name, async (t) => {
      for (const middleware of [[], stack]) {
        const site = await serve(t, { classes: [handlerOf(run)], middleware });
        const response = await site.get('/');
        assert.deepEqual([response.status, response.text], [status, 'ab']);
        assert.equal(site.logs.filter(({ level }) => level >= 40).length, 0);
      }
    });
  }

  test('middleware may pipe too, and sees 404 until something answers', async (t) => {
    const answer = (ctx) => {
      ctx.set('X-Status', ctx.status);
      if (ctx.query.pipe) source().pipe(ctx.res);
    };
    const site = await serve(t, { middleware: [answer] });
    const { status, text, headers } = await site.get('/?pipe=1');
    assert.deepEqual([status, text, headers['x-status']], [200, 'ab', '404']);
    assert.equal((await site.get('/')).status, 404);
  });
});

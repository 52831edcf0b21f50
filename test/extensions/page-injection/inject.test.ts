import assert from 'node:assert/strict';
import { PassThrough, Readable } from 'node:stream';
import { test } from 'node:test';
import zlib from 'node:zlib';
import { Filter, forward, Get, HttpError, redirect, RequestMapping, view } from 'foyer-mvc';
import iconv from 'iconv-lite';
import compress from 'koa-compress';
import { writeFiles } from '../../support/folders.js';
import { browser } from '../../support/http.js';
import { scriptUrlsOf, servePages, vroomFile } from './support.js';

const everywhere = '<webpage uri="/.*"><meta name="a" content="b"/></webpage>';
const tag = '<meta name="a" content="b">';
const page = '<!doctype html><head><title>é</title></head><body>Hello</body>';
const injected = page.replace('</head>', `${tag}</head>`);

/** An application whose `/page` is answered by `answer(ctx)`. */
function serveAnswer(t, answer, options = {}) {
  @RequestMapping()
  class Answers {
    @Get('/page')
    page(ctx) {
      ctx.type = 'html';
      return answer(ctx);
    }
  }
  return servePages(t, everywhere, { classes: [Answers], ...options });
}

test('every kind of tag is added, by every rule that matches', async (t) => {
  const webpages = `
    <webpage uri="/a.*">
      <meta name="author" content='"Zoë" &amp; &lt;co>'/>
      <meta http-equiv="refresh" content="60"/>
      <link rel="icon" type="image/png" url="#{contextPath}/i.png" title="Icon" media="print"/>
      <rss url="/rss" title="News"/>
      <rdf url="/rdf"/>
    </webpage>
    <webpage uri="/a"><meta name="partial" content=""/></webpage>
    <webpage uri=".*\\.html">
      <stylesheet url="#{contextPath}/s.css"/>
      <stylesheet type="text/css">p::after { content: "é&lt;/style>" }</stylesheet>
      <script type="module" url="/m.js"/>
      <script type="application/ld+json">{"name":"é&lt;/script>"}</script>
      <script type="text/template">&lt;b>é&lt;/b></script>
    </webpage>`;
  const files = { 'public/a.html': '<head></head>' };
  const site = await servePages(t, webpages, { files, contextPath: '/shop' });
  const expected = [
    '<meta name="author" content="&#34;Zo&#235;&#34; &amp; &#60;co&#62;">',
    '<meta http-equiv="refresh" content="60">',
    '<link rel="icon" type="image/png" href="/shop/i.png" title="Icon" media="print">',
    '<link rel="alternate" type="application/rss+xml" href="/rss" title="News">',
    '<link rel="alternate" type="application/rdf+xml" href="/rdf">',
    '<link rel="stylesheet" href="/shop/s.css">',
    '<style type="text/css">p::after { content: "\\e9 \\3c /style>" }</style>',
    '<script type="module" src="/m.js"></script>',
    '<script type="application/ld+json">{"name":"\\u00e9\\u003c/script>"}</script>',
    '<script type="text/template"><b>&#233;</b></script>',
  ];
  assert.equal((await site.get('/shop/a.html')).text, `<head>${expected.join('')}</head>`);
});

test("a script's text is served as a file under its hash", async (t) => {
  const webpages = '<webpage uri="/.*"><script>go("#{contextPath}/é")</script></webpage>';
  const files = { 'public/a.html': page };
  const site = await servePages(t, webpages, { files, contextPath: '/shop' });
  const [url, ...others] = scriptUrlsOf((await site.get('/shop/a.html')).text);
  const script = await site.get(url);
  assert.deepEqual([script.text, others], ['go("/shop/é")', []]);
  assert.equal(script.headers['content-type'], 'text/javascript; charset=utf-8');
  assert.match(script.headers['cache-control'], /immutable/);
  assert.equal((await site.get(`${url}x`)).status, 404);
});

test('the tags go where the head really ends', async (t) => {
  const cases = [
    '<!DOCTYPE html><HTML><HEAD><TITLE>x</TITLE>\r\n|</HEAD><BODY>',
    '<!doctype html><html>|<body>no head',
    '<!doctype html><title>x</title>|<p>implied',
    '|just text',
    '|',
    '<head><!-- </head> -->|</head>',
    '<head><script>"</head>"</script><style>/* </head> */</style>|</head>',
    '<head><meta content="</head>"><title></head></title>|</head>',
    '<head><meta charset="utf-8">|<!-- never closed',
    '\uFEFF<!doctype html>|<p>',
  ];
  const files = Object.fromEntries(
    cases.flatMap((source, index) => [
      [`public/${index}.html`, source.replace('|', '')],
      [`views/pages/${index}.eta`, `<%~ ${JSON.stringify(source.replace('|', ''))} %>`],
    ]),
  );
  const site = await servePages(t, everywhere, { files });
  for (const [index, source] of cases.entries()) {
    for (const path of [`/${index}.html`, `/${index}`]) {
      assert.equal((await site.get(path)).text, source.replace('|', tag), path);
    }
  }
});

test('every kind of body gets the tags', async (t) => {
  const bodies = {
    view: () => view('page'),
    forward: () => forward('/file.html'),
    buffer: () => Buffer.from(page),
    stream: () => Readable.from([...page]),
    response: () => new Response(page, { headers: { 'content-type': 'text/html' } }),
    blob: (ctx) => void (ctx.body = new Blob([page])),
    web: (ctx) => void (ctx.body = new Blob([page]).stream()),
  };
  const files = { 'views/page.eta': page, 'public/file.html': page };
  const site = await serveAnswer(t, (ctx) => bodies[ctx.query.kind](ctx), { files });
  for (const kind of Object.keys(bodies)) {
    assert.equal((await site.get(`/page?kind=${kind}`)).text, injected, kind);
  }
});

test('an error page gets the tags', async (t) => {
  const fail = () => Promise.reject(new HttpError(409));
  const site = await serveAnswer(t, fail, { files: { 'views/error.eta': page } });
  const conflict = await site.get('/page', { headers: browser });
  const missing = await site.get('/missing', { headers: browser });
  assert.deepEqual([conflict.status, conflict.text], [409, injected]);
  assert.deepEqual([missing.status, missing.text], [404, injected]);
});

test('what is not a page is left alone', async (t) => {
  const answers = {
    text: (ctx) => void Object.assign(ctx, { type: 'text', body: page }),
    download: (ctx) => void (ctx.attachment('a.html'), (ctx.body = page)),
    unknownCoding: (ctx) => void (ctx.set('Content-Encoding', 'compress'), (ctx.body = page)),
    redirect: () => redirect('/elsewhere'),
  };
  const site = await serveAnswer(t, (ctx) => answers[ctx.query.kind](ctx));
  for (const kind of ['text', 'download', 'unknownCoding']) {
    assert.equal((await site.get(`/page?kind=${kind}`)).text, page, kind);
  }
  assert.ok(!(await site.get('/page?kind=redirect')).text.includes(tag));
});

test('a page keeps its charset, and GET and HEAD give its new length', async (t) => {
  const encoders = {
    latin: (html) => iconv.encode(html, 'windows-1252'),
    utf8: (html) => iconv.encode(html, 'utf-8', { addBOM: true }),
    little: (html) => iconv.encode(html, 'utf-16le', { addBOM: true }),
    big: (html) => iconv.encode(html, 'utf-16be', { addBOM: true }),
  };
  const entries = Object.entries(encoders);
  const files = Object.fromEntries(entries.map(([name, to]) => [`public/${name}.html`, to(page)]));
  const site = await servePages(t, everywhere, { files });
  for (const [name, encode] of entries) {
    const { bytes, headers } = await site.get(`/${name}.html`);
    const head = await site.send('HEAD', `/${name}.html`);
    assert.deepEqual(bytes, encode(injected), name);
    assert.equal(Number(headers['content-length']), bytes.length);
    assert.deepEqual({ ...head.headers, date: '' }, { ...headers, date: '' });
  }
});

test('the start of a stream arrives before its end is written', async (t) => {
  const source = new PassThrough();
  const site = await serveAnswer(t, () => source);
  source.write('<head><link rel="preload"></he');
  const body = (await fetch(`${site.app.url}/page`)).body.pipeThrough(new TextDecoderStream());
  const reader = body.getReader();
  assert.equal((await reader.read()).value, '<head><link rel="preload">');
  source.write('ad>one');
  assert.equal((await reader.read()).value, `${tag}</head>one`);
  source.end('two');
  assert.equal((await reader.read()).value, 'two');
});

test('a stream that fails is not passed off as whole, and one that is left is closed', async (t) => {
  const sources = [new PassThrough(), new PassThrough()];
  const site = await serveAnswer(t, (ctx) => sources[ctx.query.n]);
  for (const source of sources) source.write('<p>');

  const failing = await fetch(`${site.app.url}/page?n=0`);
  sources[0].destroy(new Error('The source broke.'));
  await assert.rejects(failing.text());

  const closed = new Promise((resolve) => sources[1].on('close', resolve));
  await (await fetch(`${site.app.url}/page?n=1`)).body.cancel();
  await closed;
});

test('compression middleware compresses the page with its tags', async (t) => {
  const files = { 'views/pages/view.eta': page, 'public/file.html': page };
  const site = await servePages(t, everywhere, { files, middleware: [compress({ threshold: 1 })] });
  for (const path of ['/view', '/file.html']) {
    const { bytes } = await site.get(path, { headers: { 'accept-encoding': 'gzip' } });
    assert.equal(zlib.gunzipSync(bytes).toString(), injected);
  }
});

test('a page that is compressed already gets the tags inside', async (t) => {
  const codings = {
    gzip: [zlib.gzipSync, zlib.gunzipSync],
    deflate: [zlib.deflateSync, zlib.inflateSync],
    br: [zlib.brotliCompressSync, zlib.brotliDecompressSync],
  };
  const site = await serveAnswer(t, (ctx) => {
    ctx.set('Content-Encoding', ctx.query.coding);
    return codings[ctx.query.coding][0](page);
  });
  for (const [coding, [, decode]] of Object.entries(codings)) {
    const { bytes, headers } = await site.get(`/page?coding=${coding}`);
    assert.deepEqual([decode(bytes).toString(), headers['content-encoding']], [injected, coding]);
  }
});

test('a cached page is fresh only while its tags are the same', async (t) => {
  const site = await servePages(t, '', { files: { 'public/a.html': page } });
  const reloadWith = (webpages) => (writeFiles(site.root, vroomFile(webpages)), site.app.reload());
  const getIf = (etag) => site.get('/a.html', { headers: { 'if-none-match': etag } });
  const plain = await site.get('/a.html');

  await reloadWith(everywhere);
  const first = await getIf(plain.headers.etag);
  assert.deepEqual([first.text, first.headers['last-modified']], [injected, undefined]);
  const since = { 'if-modified-since': plain.headers['last-modified'] };
  assert.equal((await site.get('/a.html', { headers: since })).text, injected);
  const again = await getIf(first.headers.etag);
  assert.deepEqual([again.status, again.text, again.headers.etag], [304, '', first.headers.etag]);

  await reloadWith(everywhere.replace('"b"', '"c"'));
  assert.match((await getIf(first.headers.etag)).text, /content="c"/);
});

test('a page is sent whole, while other files keep their ranges and validators', async (t) => {
  const files = { 'public/a.html': page, 'public/a.mp4': '0123456789', 'public/notes': 'text' };
  const site = await servePages(t, everywhere, { files });
  const range = { headers: { range: 'bytes=2-4' } };
  const whole = await site.get('/a.html', range);
  assert.deepEqual([whole.status, whole.text], [200, injected]);
  assert.equal(whole.headers['accept-ranges'], undefined);
  assert.equal((await site.get('/a.mp4', range)).text, '234');

  for (const path of ['/a.mp4', '/notes']) {
    const { etag } = (await site.get(path)).headers;
    assert.equal((await site.get(path, { headers: { 'if-none-match': etag } })).status, 304);
  }
});

test('a rule matches any spelling of a page, and no other page', async (t) => {
  const webpages = everywhere.replace('/.*', '/about\\.jsp|/index\\.html');
  const files = { 'views/pages/about.eta': page, 'public/index.html': page, 'public/b.html': page };
  const site = await servePages(t, webpages, { files });
  for (const path of ['/about', '/about.jsp', '/']) {
    assert.equal((await site.get(path)).text, injected, path);
  }
  const other = await site.get('/b.html');
  assert.deepEqual([other.text, other.headers['accept-ranges']], [page, 'bytes']);
});

test('WEB-INF/vroom.js replaces the client', async (t) => {
  const webpages = `<webpage uri="/.*">
    <event type="click"><call type="script">go()</call></event></webpage>`;
  const files = { 'public/a.html': page, 'WEB-INF/vroom.js': 'own(self.foyerPages)' };
  const site = await servePages(t, webpages, { files });
  const clientUrl = scriptUrlsOf((await site.get('/a.html')).text).at(-1);
  assert.equal((await site.get(clientUrl)).text, 'own(self.foyerPages)');
  assert.equal((await site.get('/vroom/client.js')).text, 'own(self.foyerPages)');
});

test('a view gets the same answer directly and behind a filter', async (t) => {
  @Filter('/*')
  class Passing {
    doFilter(_ctx, next) {
      return next();
    }
  }
  const webpages = '<webpage uri="/.*"><script url="/a.js"/></webpage>';
  const files = { 'views/pages/a.eta': '<head></head>café', 'views/pages/b.json.eta': '"</head>"' };
  const direct = await servePages(t, webpages, { files });
  const filtered = await servePages(t, webpages, { files, classes: [Passing] });
  for (const [method, path] of [
    ['GET', '/a'],
    ['HEAD', '/a'],
    ['GET', '/b.json'],
  ]) {
    const answers = [await direct.send(method, path), await filtered.send(method, path)];
    const [one, other] = answers.map(({ headers, text }) => ({ ...headers, date: '', text }));
    assert.deepEqual(one, other);
  }
  assert.match((await direct.get('/a')).text, /a\.js.*<\/head>café$/);
});

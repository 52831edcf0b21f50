import assert from 'node:assert/strict';
import { connect } from 'node:net';
import { test } from 'node:test';
import { gzipSync } from 'node:zlib';
import { IsOptional, Length, Min } from 'class-validator';
import fc from 'fast-check';
import { Body, CrossOrigin, Get, Header, Param, Post, Query, RequestMapping } from 'foyer-mvc';
import { Roles, SecureConnection, Upload, Validate, back, redirect, view } from 'foyer-mvc';
import { multipart } from '../binding/support.js';
import { propertyRuns } from '../support/needs.js';
import { serve } from '../support/serve.js';

class Form {
  @Length(1, 5) a!: string;
  @IsOptional() @Min(0) n?: number;
}

@RequestMapping()
class Everything {
  @Get('/typed/:a')
  typed(
    @Param('a') a: string,
    @Query('n') n: number[],
    @Header('if-modified-since') since: Date,
    ctx,
  ) {
    const link = ctx.urlFor(Everything, 'typed', { a, n });
    return { link, since, href: ctx.href, host: ctx.hostname, ip: ctx.ip, query: ctx.query };
  }

  @RequestMapping({ path: '/form', method: ['GET', 'POST'] })
  @Validate(Form, { view: 'page' })
  @Validate({ parameter: 'a', type: 'isEmail' })
  form(form: Form) {
    return view('page', { form });
  }

  @Post('/raw')
  @CrossOrigin('https://a.example')
  raw(@Body() body: string, @Upload('a') files: Upload[]) {
    return { body, files };
  }

  @RequestMapping('/session')
  async session(ctx) {
    ctx.session.a = ctx.parameter('a');
    ctx.flash('notice', ctx.get('referer'));
    return redirect(await ctx.login({ id: 1, roles: [] }));
  }

  @Post('/onward')
  onward(ctx) {
    const a = ctx.parameter('a') || 'none';
    return redirect(ctx.urlFor(Everything, 'typed', { a, again: a }));
  }

  @RequestMapping('/back') back() {
    return back();
  }

  @RequestMapping('/guarded') @Roles('admin') guarded() {}

  @RequestMapping('/secure') @SecureConnection() secure() {}

  @RequestMapping({ path: '/', action: 'go' }) action() {
    return 'page';
  }
}

const files = {
  'public/file.txt': '0123456789',
  'public/empty.txt': '',
  'public/folder/index.html': '<p>Index',
  'views/page.eta': '<%= it.messages.hello %> <%= it.values.a %> <%= it.flash.notice %>',
  'views/pages/about.eta': '<%= it.messages.hello %> <%= it.parameter("a") %>',
  'foyer.xml': `<foyer>
    <message id="hello" value="Hello"/><message id="hello" locale="de" value="Hallo"/>
  </foyer>`,
};

const oneOf = (words) => fc.constantFrom(...words.split(' '));
const noise = fc.oneof(
  oneOf('% %00 %0d%0a %AF %ED%A0%80 %2F .. / \\ ; , = " [ ] : @ * ? # - é \t 0 1e999 __proto__'),
  fc.integer({ min: 0x20, max: 0xff }).map((code) => String.fromCharCode(code)),
);

/** One of the samples, as it is or with noise put in and characters cut out. */
function near(...samples) {
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(3), noise), { maxLength: 2 });
  return fc.tuple(fc.constantFrom(...samples), edits).map(([sample, all]) =>
    all.reduce((text, [position, cut, added]) => {
      const at = position % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + cut);
    }, sample),
  );
}

const id = 'x'.repeat(32);
const date = 'Tue, 01 Jan 2030 00:00:00 GMT';
const hosts = near('localhost', '', 'a.example:99999', '[::1]:80', 'u:p@a', 'a b', 'xn--', 'a,b');
const urls = near('http://localhost/a?b', 'https://a.example', '//a', 'null', 'http://[', 'data:,');
const charsets = oneOf('utf-8 latin1 utf-16 utf-32 iso-2022-jp x-user-defined "" constructor');
const headers = fc.record(
  {
    cookie: near(`foyer.sid=${id}`, 'foyer.sid=; a', `a="b; foyer.sid=${id}; foyer.sid=%`),
    accept: near('text/html', 'application/json;q=0', '*/*', 'text/html;q=x,;', ''),
    'accept-language': near('de-AT,de;q=0.9', '*', 'constructor', '-;q=', ''),
    'content-encoding': fc.oneof(fc.constant('identity'), near('gzip', 'br', 'gzip, gzip')),
    range: near(
      'bytes=0-3',
      'bytes=-0',
      'bytes=9-1',
      'bytes=0-0,5-',
      'bytes=99999999999999999999-',
    ),
    'if-range': near('"a"', date),
    'if-match': near('*', 'W/"a", "b"'),
    'if-none-match': near('*', 'W/"a", "b"'),
    'if-modified-since': near(date, '0'),
    authorization: near('Basic YTpi', 'Basic', 'Bearer a'),
    referer: urls,
    origin: urls,
    'sec-fetch-site': near('same-origin', 'none'),
    'access-control-request-method': near('POST', ''),
    'access-control-request-headers': near('content-type, a'),
    'x-forwarded-host': hosts,
    'x-forwarded-proto': near('https', 'http, https', ''),
    'x-forwarded-for': near('192.0.2.1, ::1', ''),
    upgrade: near('websocket'),
  },
  { requiredKeys: [] },
);
/** A few at a time, since the first refusal hides what the others would do. */
const someHeaders = headers.chain((all) => {
  const entries = Object.entries(all);
  return fc.shuffledSubarray(entries, { maxLength: Math.min(4, entries.length) });
});

const parts = multipart([
  { name: 'action', value: 'go' },
  { name: 'a', file: 'a.txt', type: 'text/plain', value: 'content' },
]);
const contents = fc.oneof(
  fc.tuple(near('application/json'), near('{"a":"\\ud800","n":1}', '[]', '\xff\xfe1')),
  fc.tuple(near('application/x-www-form-urlencoded'), near('a=1&n[0]=2&action=go', 'a=%E9')),
  fc.tuple(near(parts.headers['content-type']), near(parts.body.toString('latin1'))),
  fc.tuple(near('text/plain', ''), near('text')),
);
const paths = `/ /typed/a /typed/%2F /form /raw /session /onward /back /guarded /secure /about /about.jsp
  /file.txt /empty.txt /folder /folder/ /guarded;jsessionid=${id} http://a.example/secure *`;
const requests = fc.record({
  method: oneOf('GET GET GET POST POST POST HEAD OPTIONS PUT TRACE'),
  path: fc.oneof(fc.constantFrom(...paths.split(/\s+/)), near(...paths.split(/\s+/))),
  query: near('', '?a=b', '?action=go', '?n=1&n[a]=2', '?a[b]=1&a=2'),
  version: oneOf('1.1 1.1 1.0'),
  host: hosts,
  headers: someHeaders,
  content: fc.option(contents),
  charset: fc.option(charsets, { freq: 2 }),
});

function bytesOf({ method, path, query, version, host, headers, content, charset }) {
  const fields = [['host', host], ['connection', 'close'], ...headers];
  let body = Buffer.from(content?.[1] ?? '', 'latin1');
  if (Object.fromEntries(headers)['content-encoding'] === 'gzip') body = gzipSync(body);
  if (content) fields.push(['content-type', content[0] + (charset ? `; charset=${charset}` : '')]);
  fields.push(['content-length', body.length]);
  const lines = [`${method} ${path}${query} HTTP/${version}`, ...fields.map((it) => it.join(': '))];
  return Buffer.concat([Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1'), body]);
}

for (const trustProxy of [false, true]) {
  test(`no request gets a 500 or goes unanswered (trustProxy: ${trustProxy})`, async (t) => {
    const options = { classes: [Everything], files, urls: { login: '/about' }, trustProxy };
    const { app, logs } = await serve(t, { ...options, logLevel: 'debug' });
    const { hostname, port } = new URL(app.url);
    const seen = new Set();

    const isAnswered = async (request) => {
      const socket = connect(port, hostname);
      socket.write(bytesOf(request));
      const answer = Buffer.concat(await socket.toArray()).toString('latin1');
      const errors = logs.splice(0).filter(({ level }) => level >= 50);
      assert.deepEqual(errors, []);
      assert.match(answer, /^HTTP\/1\.1 [234]/);
      seen.add(Number(answer.slice(9, 12)));
    };
    await fc.assert(fc.asyncProperty(requests, isAnswered), propertyRuns(1000));
    const unreached = [200, 302, 400, 403, 404, 405, 415, 422].filter((it) => !seen.has(it));
    assert.deepEqual(unreached, []);
  });
}

import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  forward,
  Get,
  Limits,
  Post,
  RequestMapping,
  Roles,
  SetHeader,
  text,
  Validate,
} from 'foyer-mvc';
import { bodyParser } from '@koa/bodyparser';
import { browser } from '../support/http.js';
import { problemsOf, serve } from '../support/serve.js';
import { filesWith, serveWith, warningsIn } from './support.js';

@RequestMapping('/h')
@SetHeader('X-From', 'class')
class Headed {
  @Get('/class') ofClass() {}
  @Get('/method') @SetHeader('x-from', 'method') ofMethod() {}
  @Get('/own') own(ctx) {
    ctx.set('X-From', 'handler');
    return forward('/page');
  }
  @Get('/csv') @SetHeader('Content-Type', 'text/csv') csv() {
    return text('a,b');
  }
  @Get('/broken') @SetHeader('Cache-Control', 'max-age=60') broken() {
    throw new Error('broken');
  }
  @Get('/guarded') @Roles() guarded() {}
  @Post('/form') @Validate({ parameter: 'pin', type: 'isInt' }) form() {}
}

const files = { 'views/pages/page.eta': 'page', 'public/a.css': 'a', 'views/error.eta': 'error' };
const onPath = (pattern, name, value) =>
  `<path pattern="${pattern}"><header name="${name}" value="${value}"/></path>`;

test("the nearest header wins, and a route's is not on its errors", async (t) => {
  const { get, post } = await serve(t, { classes: [Headed], files });
  for (const from of ['class', 'method']) {
    assert.equal((await get(`/h/${from}`)).headers['x-from'], from);
  }
  assert.equal((await get('/h/own')).headers['x-from'], 'handler');
  assert.equal((await get('/h/csv')).headers['content-type'], 'text/csv');
  const { headers } = await get('/h/broken');
  assert.deepEqual([headers['x-from'], headers['cache-control']], [undefined, undefined]);
  assert.equal((await post('/h/form', { form: { pin: 'x' } })).headers['x-from'], 'class');
});

test("a path's header is on every answer below it, refusals and error pages too", async (t) => {
  const xml = `${onPath('*.css', 'X-From', 'css')}${onPath('/*', 'X-From', 'path')}
    ${onPath('/*', 'Content-Security-Policy', "default-src 'self';\n      img-src *")}`;
  const middleware = [(ctx, next) => (ctx.path === '/early' ? (ctx.body = 'early') : next())];
  const { get } = await serveWith(t, xml, { classes: [Headed], files, middleware });
  for (const [path, status, from] of [
    ['/page', 200, 'path'],
    ['/a.css', 200, 'css'],
    ['/early', 200, 'path'],
    ['/h/class', 204, 'class'],
    ['/h/own', 200, 'handler'],
    ['/h/guarded', 401, 'path'],
    ['/h/broken', 500, 'path'],
    ['/nothing', 404, 'path'],
    ['/%00', 400, 'path'],
  ]) {
    const answer = await get(path, { headers: browser });
    assert.deepEqual([answer.status, answer.headers['x-from']], [status, from], path);
    assert.equal(answer.headers['content-security-policy'], "default-src 'self'; img-src *");
  }
});

test('a header replaces the default of a file or a page, and a ref replaces or removes one', async (t) => {
  const xml = `${onPath('*.css', 'Cache-Control', 'max-age=9')}${onPath('/page', 'X-Frame-Options', 'DENY')}
    <request ref="Headed.ofClass"><header name="x-FROM" value="ref"/></request>
    <request ref="Headed.ofMethod"><header name="X-From" remove="true"/></request>`;
  const { get } = await serveWith(t, xml, { classes: [Headed], files });
  assert.equal((await get('/a.css')).headers['cache-control'], 'max-age=9');
  assert.equal((await get('/page')).headers['x-frame-options'], 'DENY');
  assert.equal((await get('/h/class')).headers['x-from'], 'ref');
  assert.equal((await get('/h/method')).headers['x-from'], undefined);
});

test('a header that could not be sent stops the start', async () => {
  @RequestMapping('/wrong')
  @SetHeader('X-A', 'a\r\nX-B: b')
  class Wrong {
    handleRequest() {}
  }
  const bad = [
    ['X-A', 'a&#10;b'],
    ['X-A', 'é€'],
    ['X-A:', 'a'],
    ['Content-Length', '1'],
  ];
  const xml = bad.map(([name, value]) => onPath('/*', name, value)).join('\n');
  const problems = await problemsOf({ classes: [Wrong], files: filesWith(xml) });
  assert.deepEqual(
    problems.map(({ place }) => place.replace(/.*foyer.xml:/, '')),
    ['Wrong', '2:39', '3:39', '4:28', '5:28'],
  );
  assert.match(problems[1].message, /no line break/);
});

test('a <path> that removes, or holds nothing, gets a warning', async (t) => {
  const xml = '<path pattern="/a"><header name="X" remove="true"/></path>\n<path pattern="/b"/>';
  const { logs } = await serveWith(t, xml);
  assert.deepEqual(
    warningsIn(logs).map(({ code }) => code),
    ['no-effect', 'no-effect'],
  );
});

@RequestMapping('/b')
class Bodies {
  @Post('/plain') plain() {}
  @Post('/large') @Limits({ body: '2kB' }) large() {}
  @Post('/files') @Limits({ upload: 10, files: 1 }) files() {}
}

async function largestAt(post, path) {
  const sizes = [50, 100, 1000, 1024, 2000, 2001];
  const answers = await Promise.all(
    sizes.map((size) => post(path, { form: 'a='.padEnd(size, 'x') })),
  );
  return sizes.findLast((_, at) => answers[at].status !== 413);
}

test("limits take the place of the application's, and the smallest wins", async (t) => {
  const options = { classes: [Bodies], limits: { body: 100 } };
  const largestWith = async (xml, path) => largestAt((await serveWith(t, xml, options)).post, path);
  assert.equal(await largestWith('', '/b/plain'), 100);
  assert.equal(await largestWith('', '/b/large'), 2000);
  assert.equal(await largestWith('', '/b/files'), 100);
  const path = '<path pattern="/b/*"><limits body="1KiB"/></path>';
  assert.equal(await largestWith(path, '/b/plain'), 1024);
  assert.equal(await largestWith(path, '/b/large'), 1024);
  assert.equal(
    await largestWith('<request ref="Bodies"><limits body="1 MB"/></request>', '/b/large'),
    2001,
  );
  assert.equal(
    await largestWith('<request ref="Bodies"><limits remove="true"/></request>', '/b/large'),
    100,
  );
});

test('limits bound the size and the number of files', async (t) => {
  const { post } = await serve(t, { classes: [Bodies] });
  const upload = async (...contents) => {
    const head = '--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n';
    const body = `${contents.map((content) => `${head}${content}\r\n`).join('')}--b--\r\n`;
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    return (await post('/b/files', { headers, body })).status;
  };
  assert.deepEqual(
    [await upload('x'.repeat(10)), await upload('x'.repeat(11)), await upload('a', 'b')],
    [204, 413, 413],
  );
});

test('limits hold for a body that was read before its route was known', async (t) => {
  @RequestMapping('/detour')
  class Detour {
    @Post('/:target') go(ctx) {
      return forward(`/b/${ctx.params.target}`);
    }
  }
  const head = '--b\r\nContent-Disposition: form-data; name="f"; filename="a"\r\n\r\n';
  const files = (...contents) => ({
    headers: { 'content-type': 'multipart/form-data; boundary=b' },
    body: `${contents.map((content) => `${head}${content}\r\n`).join('')}--b--\r\n`,
  });
  const chunked = (length) => ({
    headers: { 'content-type': 'application/json', 'transfer-encoding': 'chunked' },
    body: JSON.stringify(['x'.repeat(length - 4)]),
  });
  const cases = [
    ['files', files('x'.repeat(10)), 204],
    ['files', files('x'.repeat(11)), 413],
    ['files', files('a', 'b'), 413],
    ['large', files('x'.repeat(3000)), 204],
    ['large', chunked(2000), 204],
    ['large', chunked(2001), 413],
  ];
  const forwarding = await serve(t, { classes: [Bodies, Detour] });
  const parsing = await serve(t, { classes: [Bodies], middleware: [bodyParser()] });
  for (const [target, request, status] of cases) {
    assert.equal((await forwarding.post(`/detour/${target}`, request)).status, status, target);
  }
  for (const [target, request, status] of cases.slice(-2)) {
    assert.equal((await parsing.post(`/b/${target}`, request)).status, status);
  }
});

test('a bad size stops the start with its place and its fix', async () => {
  @RequestMapping('/wrong')
  @Limits({ body: '10 megabytes', uploads: 1 })
  class Wrong {
    handleRequest() {}
  }
  const xml = '<path pattern="/*"><limits upload="-1"/>\n<limits/></path>';
  const problems = await problemsOf({ classes: [Wrong], files: filesWith(xml) });
  const said = problems.map(({ place, message }) => `${place} ${message}`).join('\n');
  assert.match(said, /Wrong @Limits has no option "uploads"\. Did you mean "upload"/);
  assert.match(said, /Wrong @Limits cannot take '10 megabytes' as body\. .* 200kB, 10MB or 1GiB/);
  assert.match(said, /foyer\.xml:2:28 The attribute "upload" of <limits> cannot be "-1"/);
  assert.match(said, /foyer\.xml:3:1 <limits> limits nothing/);
});

test('a fraction of a byte, and limits of nothing, stop the start', async () => {
  for (const limits of [{ body: 1.5 }, { body: '10.000' }, {}]) {
    @RequestMapping('/wrong')
    @Limits(limits)
    class Wrong {
      handleRequest() {}
    }
    const [{ message }] = await problemsOf({ classes: [Wrong] });
    assert.match(message, /^@Limits (cannot take .* as body|limits nothing)/);
  }
});

test('a header that is set twice in one place gets a warning', async (t) => {
  @RequestMapping('/links')
  @SetHeader('Link', '<class>')
  class Links {
    @Get('/a') @SetHeader('Link', '<a>') @SetHeader('link', '<b>') twice() {}
    @Get('/b') @SetHeader('Link', '<b>') once() {}
  }
  const xml = `<path pattern="/*"><header name="Vary" value="A"/><header name="Vary" value="B"/></path>
    <path pattern="/links/*"><header name="Vary" value="C"/></path>`;
  const { logs } = await serveWith(t, xml, { classes: [Links] });
  assert.deepEqual(
    warningsIn(logs).map(({ place, msg }) => [place, /"(.*)" is not sent/.exec(msg)?.[1]]),
    [
      ['Links.twice', '<a>'],
      ['foyer.xml:2:51', 'A'],
    ],
  );
});

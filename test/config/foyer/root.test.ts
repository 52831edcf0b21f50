import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Get, RequestMapping } from 'foyer-mvc';
import { assertProblem, Echo, serveXml } from '../support.js';

@RequestMapping()
class Visits {
  @Get('/visit') visit(ctx) {
    ctx.session.count = (ctx.session.count ?? 0) + 1;
    const [again, plain, short, far] = ['again', 'plain', 'short', 'far'].map((id) =>
      ctx.urlFor(id),
    );
    return { count: ctx.session.count, again, unchanged: [plain, short, far] };
  }
}

test('a file with any root and these children is read', async (t) => {
  const xml = '<controller contextPath="/old"><request id="a" handlerClass="Echo"/></controller>';
  const site = await serveXml(t, xml, { classes: [Echo], contextPath: '/option' });
  assert.equal((await site.get('/old/a')).json.id, 'a');
  assert.equal((await site.get('/option/a')).status, 404);
});

test('such a file is checked as strictly', () =>
  assertProblem('<ejw><url id="a" url="/"/><gaurd/></ejw>', 'unknown-element', /"guard"/));

test('a root around other children is a problem', async () => {
  await assertProblem('<webapp><servlet/></webapp>', 'unknown-dialect', /Did you mean "web-app"/);
  await assertProblem('<beans><bean/></beans>', 'unknown-dialect', /Use one of: foyer, /);
});

test('a file may state its version, and a later one is refused before all else', async (t) => {
  const xml = '<foyer version="1"><request id="a" handlerClass="Echo"/></foyer>';
  assert.equal((await (await serveXml(t, xml, { classes: [Echo] })).get('/a')).json.id, 'a');
  const later = '<foyer version="2"><novelty/></foyer>';
  await assertProblem(later, 'unknown-dialect', /version 2, .* only version 1\. Upgrade/);
});

test('initDestroyHandler runs once at start-up and once at shutdown', async (t) => {
  const calls = [];
  class Setup {
    init() {
      calls.push('init');
    }
    destroy() {
      calls.push('destroy');
    }
  }
  const { app } = await serveXml(t, '<foyer initDestroyHandler="app.Setup"/>', {
    classes: [Setup],
  });
  await app.reload();
  assert.deepEqual(calls, ['init']);
  await app.close();
  assert.deepEqual(calls, ['init', 'destroy']);
});

describe('urlRewriting', () => {
  const start = (t, attribute) =>
    serveXml(
      t,
      `<foyer ${attribute}>
        <url id="again" url="/visit?a=1"/>
        <url id="plain" url="/visit" rewriteUrl="false"/>
        <url id="short" url="/visit" rewrite="false"/>
        <url id="far" url="https://example.com/"/>
      </foyer>`,
      { classes: [Visits] },
    );

  test('keeps the session of a client that returns no cookie', async (t) => {
    const site = await start(t, 'urlRewriting="true"');
    const { json, cookie } = await site.get('/visit');
    assert.match(json.again, /^\/visit;jsessionid=[^?]+\?a=1$/);
    assert.deepEqual(json.unchanged, ['/visit', '/visit', 'https://example.com/']);
    assert.equal((await site.get(json.again)).json.count, 2);
    assert.equal((await site.get('/visit', { headers: { cookie } })).json.again, '/visit?a=1');
  });

  test('is off by default, and an id in the URL is then ignored', async (t) => {
    const site = await start(t, '');
    const { json, cookie } = await site.get('/visit');
    assert.equal(json.again, '/visit?a=1');
    assert.equal((await site.get(`/visit;jsessionid=${cookie.split('=')[1]}`)).json.count, 1);
  });
});

for (const [attribute, code, message] of [
  ['httpsPort="70000"', 'bad-value', /from 1 to 65535/],
  ['useDomainName="https://a.example/"', 'bad-value', /no protocol or path/],
  ['contextpath="/a"', 'unknown-attribute', /Did you mean "contextPath"/],
  ['initDestroyHandler="Absent"', 'unknown-class', /Absent/],
]) {
  test(`${attribute} is a problem`, () => assertProblem(`<foyer ${attribute}/>`, code, message));
}

import assert from 'node:assert/strict';
import { describe, test } from 'node:test';
import { Length } from 'class-validator';
import { Get, HttpError, Post, RequestMapping, Roles, SecureConnection, Validate } from 'foyer-mvc';
import { browser } from '../../support/http.js';
import { assertProblem, serveXml } from '../support.js';

class Note {
  @Length(3, 9, { message: 'badLength' }) title: string;
}

@RequestMapping()
class Desk {
  @Get('/go') go(ctx) {
    return ctx.query.outcome;
  }
  @Get('/query') query(ctx) {
    return { ...ctx.query };
  }
  @Get('/link') link(ctx) {
    return { url: ctx.urlFor(ctx.query.id) };
  }
  @Get('/step') step(ctx) {
    ctx.state.step = () => ctx.parameter('step');
    return 'success';
  }
  @Get('/private') @Roles('a') hidden() {
    return {};
  }
  @RequestMapping('/secure') @SecureConnection() secure() {
    return {};
  }
  @Get('/invalid') @Validate({ parameter: 'name', type: 'isNotEmptyOrNull' }) invalid() {
    return {};
  }
  @Get('/conflict') conflict() {
    throw new HttpError(409, 'Out of stock');
  }
  @Get('/crash') crash() {
    throw new Error('The password is wrong');
  }
  @Post('/notes') @Validate(Note) add(note: Note) {
    return note;
  }
}

const classes = [Desk];
const views = {
  'views/a.eta': 'view a',
  'views/b.eta': 'view b',
  'views/pages/b.eta': 'page b',
  'views/c.eta': 'view c',
  'views/step.eta': '<%= it.step() %>',
  'views/failed.eta': '<%= it.errorMessage %>|<%= it.ejwException.message %>',
  'views/pages/greet.eta': '<%= it.messages.hello %>|<%= it.ejwMessage.hello %>',
  'views/pages/links.eta': '<%= it.urls.main %>|<%= it.ejwUrl.main %>',
};
const start = (t, body, root = '') =>
  serveXml(t, `<foyer ${root}>${body}</foyer>`, { classes, files: views });
const onGo = (body) => `<request ref="Desk.go">${body}</request>`;
const go = (site, outcome, prefix = '') => site.get(`${prefix}/go?outcome=${outcome}`);

describe('outcomes', () => {
  test("are the route's own, else a named URL, else a view", async (t) => {
    const site = await start(
      t,
      `<url id="own" url="/c.jsp"/><url id="c" url="/a.jsp"/><url id="far" url="https://example.com/"/>
       <redirect key="shared" url="/query"/>${onGo('<forward key="own" url="/b.jsp"/>')}`,
    );
    assert.equal((await go(site, 'own')).text, 'page b');
    assert.equal((await go(site, 'c')).text, 'view a');
    assert.equal((await go(site, 'a')).text, 'view a');
    assert.equal((await go(site, 'far')).headers.location, 'https://example.com/');
    assert.equal((await go(site, 'shared')).headers.location, '/query');
  });

  test('a .jsp target is a view, under pages/ first, and adds its query', async (t) => {
    const site = await start(
      t,
      onGo('<forward key="1" url="/WEB-INF/a.jspf"/><forward key="2" url="/WEB-INF/b.jsp"/>') +
        '<request ref="Desk.step"><forward key="success" url="/step.jsp?step=2"/></request>',
    );
    assert.equal((await go(site, '1')).text, 'view a');
    assert.equal((await go(site, '2')).text, 'page b');
    assert.equal((await site.get('/step')).text, '2');
  });

  test('other targets are dispatched again, below the context path and under its guards', async (t) => {
    const outcomes = `<forward key="1" url="/query?x=1"/><redirect key="2" url="/query?x=1"/>
      <forward key="3" url="/private"/>`;
    const site = await start(t, onGo(outcomes), 'contextPath="/app"');
    assert.deepEqual((await go(site, '1', '/app')).json, { x: '1', outcome: '1' });
    assert.equal((await go(site, '2', '/app')).headers.location, '/app/query?x=1');
    assert.equal((await go(site, '3', '/app')).status, 401);
  });

  test('references use the URL of any url, forward or redirect', async (t) => {
    const site = await start(
      t,
      `<url id="u" url="/query?from=u"/><redirect id="r" url="/query?from=r"/>
       ${onGo(`<redirectReference key="1" idRef="u"/><forwardReference key="2" idRef="r"/>
         <redirectReference key="3" idRef="f"/>`)}
       <request id="later"><forward id="f" key="success" url="/query?from=f"/></request>`,
    );
    assert.equal((await go(site, '1')).headers.location, '/query?from=u');
    assert.equal((await go(site, '2')).json.from, 'r');
    assert.equal((await go(site, '3')).headers.location, '/query?from=f');
  });
});

describe('named URLs', () => {
  const link = async (site, id) => (await site.get(`/app/link?id=${id}`)).json.url;

  test('nest in either spelling and in any order, and views see them', async (t) => {
    const site = await start(
      t,
      `<url id="deep" url="\${ejwUrl/middle}&amp;b=2"/><url id="middle" url="\${main}?a=1"/>
       <url id="main" url="/query"/>`,
      'contextPath="/app"',
    );
    assert.equal(await link(site, 'deep'), '/app/query?a=1&b=2');
    assert.equal((await site.get('/app/links')).text, '/app/query|/app/query');
  });

  test('protocol makes them absolute, with useDomainName and httpsPort', async (t) => {
    const urls = `<url id="s" url="/query" protocol="https"/><url id="p" url="/query" protocol="http"/>
      ${onGo('<redirectReference key="1" idRef="s"/>')}`;
    const plain = await start(t, urls, 'contextPath="/app"');
    assert.equal(await link(plain, 's'), 'https://127.0.0.1/app/query');
    assert.equal(await link(plain, 'p'), `${new URL(plain.app.url).origin}/app/query`);

    const named = await start(
      t,
      urls,
      'contextPath="/app" useDomainName="a.example" httpsPort="8443"',
    );
    assert.equal(await link(named, 's'), 'https://a.example:8443/app/query');
    assert.equal(
      (await go(named, '1', '/app')).headers.location,
      'https://a.example:8443/app/query',
    );
    assert.equal(
      (await named.get('/app/secure')).headers.location,
      'https://a.example:8443/app/secure',
    );
  });
});

describe('special outcomes', () => {
  const failures = [
    ['notSecureError', 'Desk.secure', '/secure', 403],
    ['validationError', 'Desk.invalid', '/invalid', 422],
    ['authenticationError', 'Desk.hidden', '/private', 401],
    ['error', 'Desk.conflict', '/conflict', 409],
  ];
  const answer = async (site, path) => {
    // Without its own outcome, an insecure GET is not a failure but a redirect.
    const method = path === '/secure' ? 'POST' : 'GET';
    const { status, text } = await site.send(method, path, { headers: browser });
    return [status, text];
  };

  for (const [key, ref, path, status] of failures) {
    test(`${key} is the route's, else the named one, else error, with status ${status}`, async (t) => {
      const named = `<url id="${key}" url="/b.jsp"/>`;
      const own = `<request ref="${ref}"><forward key="${key}" url="/a.jsp"/></request>`;
      const any = '<url id="error" url="/c.jsp"/>';
      assert.deepEqual(await answer(await start(t, named + own), path), [status, 'view a']);
      assert.deepEqual(await answer(await start(t, named), path), [status, 'page b']);
      assert.deepEqual(await answer(await start(t, any), path), [status, 'view c']);
    });
  }

  test('an insecure GET goes to notSecureError, else to HTTPS', async (t) => {
    const get = async (id) =>
      (await start(t, `<url id="${id}" url="/a.jsp"/>`)).get('/secure', { headers: browser });
    assert.equal((await get('notSecureError')).text, 'view a');
    assert.equal((await get('error')).headers.location, 'https://127.0.0.1/secure');
  });

  test('a client that is no browser gets problem JSON', async (t) => {
    const site = await start(t, '<url id="error" url="/a.jsp"/>');
    assert.equal((await site.get('/conflict')).json.detail, 'Out of stock');
  });

  test('login comes after authenticationError and before error', async (t) => {
    const urls = '<url id="login" url="/query"/><url id="error" url="/c.jsp"/>';
    const { headers } = await (await start(t, urls)).get('/private', { headers: browser });
    assert.equal(headers.location, '/query');
    const site = await start(t, `${urls}<url id="authenticationError" url="/a.jsp"/>`);
    assert.deepEqual(await answer(site, '/private'), [401, 'view a']);
  });

  test('the view sees the error, but not the cause of a 500', async (t) => {
    const site = await start(t, '<url id="error" url="/failed.jsp"/>');
    assert.deepEqual(await answer(site, '/conflict'), [409, 'Out of stock|Out of stock']);
    const [status, text] = await answer(site, '/crash');
    assert.equal(status, 500);
    assert.doesNotMatch(text.split('|')[0], /password/);
  });
});

describe('validation and messages', () => {
  test('rules and references add to @Validate', async (t) => {
    const site = await start(
      t,
      `<validation id="small" parameterName="a" type="isInRange" arguments="1,9" errorMessage="Small"/>
       <request ref="Desk.invalid">
         <validationReference idRef="small"/><validationReference idRef="small" parameterName="b"/>
         <validation parameterName="c" type="isEqualTo" arguments="x,y" errorMessage="Same"/>
       </request>`,
    );
    const { name, ...errors } = (await site.get('/invalid?a=0&b=1&b=10&c=x')).json.errors;
    assert.equal(name.length, 1);
    assert.deepEqual(errors, { a: ['Small'], b: ['Small'], c: ['Same'] });
    assert.equal((await site.get('/invalid?name=n&a=9&c=x,y')).status, 200);
  });

  test('Accept-Language chooses a message', async (t) => {
    const site = await start(
      t,
      `<message id="hello" locale="de_CH" value="Grüezi"/><message id="hello" value="Hello"/>
       <message id="hello" locale="DE" value="Hallo"/><message id="hello" locale="fr" value="Salut"/>`,
    );
    const expected = {
      'de-CH': 'Grüezi',
      de: 'Hallo',
      'de-AT': 'Hallo',
      'de;q=0.2, fr;q=0.9': 'Salut',
      'ja, fr;q=0.1': 'Salut',
      ja: 'Hello',
      '*': 'Hello',
      ';;q=': 'Hello',
    };
    for (const [language, word] of Object.entries(expected)) {
      const { text } = await site.get('/greet', { headers: { 'accept-language': language } });
      assert.equal(text, `${word}|${word}`, language);
    }
    const { text, headers } = await site.get('/greet');
    assert.equal(text, 'Hello|Hello');
    assert.match(headers.vary, /accept-language/i);
  });

  test('an error message that is an id is replaced', async (t) => {
    const site = await start(
      t,
      `<message id="badLength" value="Too short"/><message id="badLength" locale="de" value="Zu kurz"/>
       <request ref="Desk.query">
         <validation parameterName="a" type="isNotEmptyOrNull" errorMessage="badLength"/>
       </request>`,
    );
    const headers = { 'accept-language': 'de' };
    assert.deepEqual((await site.get('/query')).json.errors, { a: ['Too short'] });
    const { json } = await site.post('/notes', { json: { title: 'a' }, headers });
    assert.deepEqual(json.errors, { title: ['Zu kurz'] });
  });
});

describe('mistakes', () => {
  const cases = [
    ['<url id="a" url="${b}"/><url id="b" url="/x${ejwUrl/a}"/>', 'circular-url', /a.*b/],
    ['<url id="main" url="/go"/><url id="a" url="${mian}"/>', 'unknown-reference', /"main"/],
    ['<url id="a" url="/go"/><forward id="a" url="/go"/>', 'duplicate-id', /URL "a"/],
    ['<url id="a" url="/go" protocol="ftp"/>', 'bad-value', /http, https/],
    ['<url id="a" url="/go" rewrite="true" rewriteUrl="true"/>', 'bad-value', /another name/],
    ['<url url="/go"/>', 'missing-value', /"id"/],
    [onGo('<forward url="/query"/>'), 'missing-value', /"key"/],
    [onGo('<forward key="a" url="/WEB-INF/absent.jsp"/>'), 'unknown-view', /absent/],
    [onGo('<forward key="a" url="/a.jsp"/><redirect key="a" url="/"/>'), 'duplicate-id', /outcome/],
    [onGo('<forwardReference key="a" idRef="absent"/>'), 'unknown-reference', /absent/],
    [
      onGo('<validationReference idRef="absent" parameterName="a"/>'),
      'unknown-reference',
      /absent/,
    ],
    [onGo('<validation parameterName="a" type="isEmial"/>'), 'unknown-validator', /"isEmail"/],
    ['<validation id="unused" type="isEmial"/>', 'unknown-validator', /"isEmail"/],
    [
      `<validation id="v" type="isInt"/>${onGo('<validationReference idRef="v"/>')}`,
      'missing-value',
      /parameterName/,
    ],
    ['<message id="a" value="b" locale="German!"/>', 'bad-value', /de-CH/],
    [
      '<message id="a" value="b" locale="de_CH"/><message id="a" value="c" locale="de-ch"/>',
      'duplicate-id',
      /message "a \(de-ch\)"/,
    ],
  ];
  for (const [body, code, message] of cases) {
    test(body, () =>
      assertProblem(`<foyer>${body}</foyer>`, code, message, { classes, files: views }),
    );
  }
});

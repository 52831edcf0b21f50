import assert from 'node:assert/strict';
import { after, before, describe, test } from 'node:test';
import { HttpError, redirect, Roles, view } from 'foyer-mvc';
import { openPage } from '../../support/chromium.js';
import { needs } from '../../support/needs.js';
import { servePages } from './support.js';

const awkwardName = `<img src=x onerror="document.title='run'"> O'Neil & "Co" #{value}\\`;

function strictPolicy(ctx, next) {
  ctx.set('Content-Security-Policy', "script-src 'self'");
  return next();
}

/** A method whose calls are answered when the test says so. */
function heldCalls() {
  const calls = new Map();
  const callFor = (key) => {
    if (!calls.has(key)) {
      const call = { hasArrived: false };
      call.arrived = new Promise((resolve) => (call.arrive = resolve));
      call.answered = new Promise((resolve) => (call.answer = () => resolve(key)));
      calls.set(key, call);
    }
    return calls.get(key);
  };
  class Bean {
    run(ctx) {
      const call = callFor(ctx.parameter('q'));
      call.hasArrived = true;
      call.arrive();
      return call.answered;
    }
  }
  return { Bean, callFor };
}

describe("in Chromium, under script-src 'self'", needs('chromium'), () => {
  let context;
  let closeBrowser;
  before(async () => {
    context = (await openPage({ after: (close) => (closeBrowser = close) })).context();
  });
  after(() => closeBrowser());

  /** Opens a page with this body and these bindings. */
  async function open(t, body, bindings, Bean = undefined, { files = {}, ...options } = {}) {
    const page = await context.newPage();
    t.after(() => page.close());
    const webpages = `<webpage uri="/.*" bean-class="Bean" scope="request">${bindings}</webpage>`;
    const site = await servePages(t, webpages, {
      files: { 'public/a.html': `<!doctype html><title>Page</title><body>${body}`, ...files },
      classes: Bean ? [Bean] : [],
      middleware: [strictPolicy],
      contextPath: '/shop',
      ...options,
    });
    await page.goto(new URL('/shop/a.html', site.app.url).href);
    const shows = (selector, text) =>
      page
        .locator(selector)
        .and(page.getByText(text, { exact: true }))
        .waitFor();
    return { page, site, shows };
  }

  test('element, document and window events run their calls', async (t) => {
    const note = (text) => `<call type="script">notes.push(${text})</call>`;
    const bindings = `
      <script>const notes = []</script>
      <event type="onload">${note("'load'")}</event>
      <event type="DOMContentLoaded">${note("'ready'")}</event>
      <event type="onKeyUp">${note('event.key')}</event>
      <object name="window"><event type="onhashchange">${note('location.hash')}</event></object>
      <object name="navigator"><event type="online">${note('event.type')}</event></object>
      <object name="document.body"><event type="dblclick">${note('this.tagName')}</event></object>
      <element id="field"><event type="focus">${note('this.id')}</event></element>`;
    const body = '<p>Text</p><input id="field"><script>notes.push("against the policy")</script>';
    const { page } = await open(t, body, bindings);
    await page.press('#field', 'x');
    await page.dblclick('p');
    await page.evaluate(`dispatchEvent(new Event('online'));
      new Promise((resolve) => { addEventListener('hashchange', resolve); location.hash = 'b' })`);
    const expected = ['ready', 'load', 'field', 'x', 'BODY', 'online', '#b'];
    assert.deepEqual(await page.evaluate('notes'), expected);
  });

  test("an event posts its form's fields or its own value, also from a later element", async (t) => {
    class Bean {
      async run(ctx) {
        return JSON.stringify(await ctx.readBody());
      }
    }
    const body = `<p id="out"></p>
      <form action="/away"><input name="size" value="L"><input type="file" name="none">
        <button name="add" value="1">One</button><button name="add" value="2"><b>Two</b></button>
      </form>
      <form id="other" action="/away"><input name="q" value="x"><button name="go">Go</button></form>
      <select id="pick" multiple><option>a<option>b</select>`;
    const event = (type) =>
      `<event type="${type}" method="run"><call type="update" id="out" value="#{value}"/></event>`;
    const bindings = `<element id="add">${event('click')}</element>
      <element id="pick">${event('change')}</element>
      <form id="other">${event('submit')}</form>`;
    const { page, shows } = await open(t, body, bindings, Bean);

    await page.click('b');
    await shows('#out', '{"size":"L","add":"2"}');
    await page.click('text=Go');
    await shows('#out', '{"q":"x","go":""}');
    await page.selectOption('#pick', ['a', 'b']);
    await shows('#out', '{"pick":["a","b"]}');
    await page.evaluate(
      `document.body.insertAdjacentHTML('beforeend', '<a href="/away" name="add" value="3">Late</a>')`,
    );
    await page.click('text=Late');
    await shows('#out', '{"add":"3"}');
    assert.match(page.url(), /a\.html$/);
  });

  test('a replaced value stays data in markup, attributes, URLs and scripts', async (t) => {
    class Bean {
      run() {
        return { product: { name: awkwardName }, tags: ['a', 'b'], sold: true, colour: 'red' };
      }
    }
    const body = `<button id="go">Go</button><p id="out"></p><input name="copy"><a></a>
      <table><tbody></tbody></table>`;
    const bindings = `<element id="go"><event type="click" method="run">
      <call type="update" id="out" attribute="innerHTML"><![CDATA[<b title=#{product.name}>#{product.name}</b>]]></call>
      <call type="update" tag="tbody"><![CDATA[<tr><td>#{tags[1]}/#{tags.length}#{absent.x}</td></tr>]]></call>
      <call type="update" name="copy" value="#{product.name}"/>
      <call type="update" tag="a" attribute="href" value="#{contextPath}/find?q=#{product.name}"/>
      <call type="update" tag="a" attribute="data-tags" value="#{tags}"/>
      <call type="update" id="out" attribute="style.color" value="#{colour}"/>
      <call type="update" attribute="disabled" value="#{sold}"/>
      <call type="script">// Not #{this}'s
        self.got = [#{product.name}, 'a #{product.name}', "#{sold}", \`\${1} #{tags[0]}\`, #{tags}, reply.sold]
      </call>
    </event></element>`;
    const { page } = await open(t, body, bindings, Bean);
    await page.click('#go');
    await page.locator('#go:disabled').waitFor();

    assert.equal(await page.textContent('#out b'), awkwardName);
    assert.equal(await page.getAttribute('#out b', 'title'), awkwardName);
    assert.equal(await page.inputValue('input'), awkwardName);
    assert.equal(await page.locator('img').count(), 0);
    assert.equal(await page.textContent('tbody td'), 'b/2');
    const href = `/shop/find?q=${encodeURIComponent(awkwardName)}`;
    assert.equal(await page.getAttribute('a', 'href'), href);
    assert.equal(await page.getAttribute('a', 'data-tags'), '["a","b"]');
    assert.equal(await page.getAttribute('#out', 'style'), 'color: red;');
    const got = [awkwardName, `a ${awkwardName}`, 'true', '1 a', ['a', 'b'], true];
    assert.deepEqual(await page.evaluate('got'), got);
  });

  test('a value cannot become a javascript: link or a handler', async (t) => {
    class Bean {
      run() {
        return ' JavaScript:go()';
      }
    }
    const setTo = (id, markup) => `<element id="${id}"><event type="click" method="run">
      <call type="update" id="out"><![CDATA[${markup}]]></call></event></element>`;
    const bindings = setTo('a', '<a href="#{value}">') + setTo('b', '<i onclick="#{value}">');
    const body = '<button id="a">A</button><button id="b">B</button><p id="out"></p>';
    const { page } = await open(t, body, bindings, Bean);
    await page.click('#a');
    await page.getByText('A javascript: URL is refused.').waitFor();
    await page.click('#b');
    await page.getByText('would be run as code').waitFor();
    assert.equal(await page.innerHTML('#out'), '');
  });

  test('views and fetched pages are markup, scripts load, and redirects lead away', async (t) => {
    class Bean {
      list() {
        return view('list', { name: awkwardName });
      }
      locate() {
        return '/shop/part.html';
      }
      leave() {
        return redirect('/shop/part.html');
      }
    }
    const bindings = `
      <element id="a"><event type="click" method="list">
        <call type="update" tag="ul" value="#{value}"/></event></element>
      <element id="b"><event type="click" method="locate">
        <call type="update" tag="ul" url="#{value}"/>
        <call type="script" url="#{contextPath}/more.js"/></event></element>
      <element id="c"><event type="click" method="leave"/></element>`;
    const files = {
      'views/list.eta': '<li><%= it.name %></li>',
      'public/part.html': '<li>Part</li>',
      'public/more.js': 'document.querySelector("#b").textContent = "Loaded"',
    };
    const body = '<ul></ul><p id="a">A</p><p id="b">B</p><p id="c">C</p>';
    const { page, shows } = await open(t, body, bindings, Bean, { files });
    await page.click('#a');
    await shows('li', awkwardName);
    await page.click('#b');
    await shows('#b', 'Loaded');
    assert.equal(await page.innerHTML('ul'), '<li>Part</li>');
    await page.click('#c');
    await page.waitForURL('**/shop/part.html');
  });

  const search = (sync) => `<script>const shown = []</script>
    <element id="q"><event type="input" method="run" sync="${sync}">
      <call type="update" id="out" value="#{value}"/>
      <call type="script">shown.push(#{value})</call>
    </event></element>`;
  const searchBody = '<input id="q"><p id="out"></p>';

  test('a late reply does not overwrite a newer one', async (t) => {
    const { Bean, callFor } = heldCalls();
    const { page, shows } = await open(t, searchBody, search(false), Bean);
    await page.locator('#q').pressSequentially('ab');
    callFor('ab').answer();
    await shows('#out', 'ab');
    const late = page.waitForEvent('requestfinished', (request) => request.postData() === 'q=a');
    callFor('a').answer();
    await late;
    await page.evaluate('fetch(location.href).then((response) => response.text())');
    assert.deepEqual(
      [await page.textContent('#out'), await page.evaluate('shown')],
      ['ab', ['ab']],
    );
  });

  test('with sync, further events wait for the reply', async (t) => {
    const { Bean, callFor } = heldCalls();
    const { page, shows } = await open(t, searchBody, search(true), Bean);
    await page.locator('#q').pressSequentially('abc');
    await callFor('a').arrived;
    await page.evaluate('fetch(location.href).then((response) => response.text())');
    assert.equal(callFor('ab').hasArrived, false);
    for (const key of ['abc', 'ab', 'a']) callFor(key).answer();
    await shows('#out', 'abc');
    assert.deepEqual(await page.evaluate('shown'), ['a', 'ab', 'abc']);
  });

  test('a failed call, a missing login and a lost server are shown, or left to the page', async (t) => {
    class Bean {
      fail() {
        throw new HttpError(409, awkwardName);
      }
      @Roles()
      guarded() {}
    }
    const bindings = ['fail', 'guarded'].map(
      (name) => `<element id="${name}"><event type="click" method="${name}">
        <call type="update" value="Done"/></event></element>`,
    );
    const body = '<p id="fail">Fail</p><p id="guarded">Guarded</p>';
    const options = { urls: { login: '/a.html' } };
    const { page, site } = await open(t, body, bindings.join(''), Bean, options);
    const alert = page.getByRole('alert');

    await page.click('#fail');
    await alert.getByText(awkwardName).waitFor();
    await page.click('#guarded');
    assert.equal(await alert.getByRole('link').getAttribute('href'), '/shop/a.html');
    await alert.getByRole('button').click();

    const detail = await page.evaluate(`new Promise((resolve) => {
      const take = (event) => (event.preventDefault(), resolve([event.target.id, event.detail.status]));
      addEventListener('foyer:error', take, { once: true });
      document.querySelector('#guarded').click();
    })`);
    assert.deepEqual([detail, await alert.count()], [['guarded', 401], 0]);

    await site.app.close();
    await page.click('#fail');
    await alert.getByText('The server could not be reached.').waitFor();
    assert.equal(await page.textContent('#fail'), 'Fail');
  });

  test('a form sets its bean, upload included, and follows its navigation', async (t) => {
    const received = [];
    class Bean {
      title = '';
      picture;
      async send() {
        if (!this.picture) return 'again';
        received.push(this.title, this.picture.name, String(await this.picture.buffer()));
        return 'saved';
      }
    }
    const body = `<form id="add"><input id="title" name="other"><input id="picture" type="file">
      <button>Send</button></form>`;
    const bindings = `<form id="add" method="send">
      <element id="title"/><element id="picture"/>
      <navigation outcome="saved" url="#{contextPath}/saved.html"/>
      <navigation outcome="default" url="/again.html" forward="true"/>
    </form>`;
    const files = { 'public/saved.html': 'Saved', 'public/again.html': `<h1>Again</h1>${body}` };
    const { page, shows } = await open(t, body, bindings, Bean, { files });

    await page.click('button');
    await shows('h1', 'Again');
    assert.match(page.url(), /\/shop\/again\.html$/);
    await page.fill('#title', awkwardName);
    const file = { name: 'résumé 日本.txt', mimeType: 'text/plain', buffer: Buffer.from('bytes') };
    await page.setInputFiles('#picture', file);
    await page.click('button');
    await page.waitForURL('**/shop/saved.html');
    assert.deepEqual(received, [awkwardName, 'résumé 日本.txt', 'bytes']);
  });
});

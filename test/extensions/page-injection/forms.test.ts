import assert from 'node:assert/strict';
import { test } from 'node:test';
import { MinLength } from 'class-validator';
import { redirect, Type, Validate } from 'foyer-mvc';
import { browser } from '../../support/http.js';
import { postUrlsOf, scriptUrlsOf, servePages } from './support.js';

const files = {
  'public/in/form.html': '<p>Form',
  'public/done.html': '<p>Done',
  'views/again.eta': '<p><%= it.errors.name %>',
  'views/private.eta': '<p>Private',
};

async function serveForm(t, Bean, children, { scope = 'request', contextPath = '' } = {}) {
  const webpages = `
    <webpage uri="/in/form.html">
      <form id="f" bean-class="Bean" scope="${scope}" method="send">${children}</form>
    </webpage>
    <webpage uri="/done.html"><meta name="done" content=""/></webpage>`;
  const site = await servePages(t, webpages, { files, contextPath, classes: [Bean] });
  const [url] = await postUrlsOf(site, `${contextPath}/in/form.html?from=1`);
  return {
    submit: (form, headers = {}) => site.post(url, { form, headers }),
    upload: (body) => fetch(site.app.url + url, { method: 'POST', body, redirect: 'manual' }),
  };
}

const elements = (...ids) => ids.map((id) => `<element id="${id}"/>`).join('');

test('the listed elements, and no others, are set on the bean by their types', async (t) => {
  const seen = [];
  class Bean {
    name = 'initial';
    age = 0;
    agreed = true;
    admin = false;
    @Type(() => Number) scores: number[];
    @Type(() => BigInt) big: bigint;
    birthday;
    send() {
      seen.push(structuredClone({ ...this }));
    }
  }
  const children = `${elements('name', 'age', 'agreed', 'scores', 'big')}
    <element id="born" property="birthday" format="dd/MM/yyyy"/>
    <element name="city" property="address.city"/>`;
  const { submit } = await serveForm(t, Bean, children, { scope: 'application' });
  const full =
    'name=Zoë&age=+42&agreed=on&admin=true&scores=1&scores=2&big=9&born=29/02/2000&city=X';
  for (const form of [full, 'age=&born=', full]) await submit(form);

  const filled = {
    ...{ name: 'Zoë', age: 42, agreed: true, admin: false, scores: [1, 2], big: 9n },
    ...{ birthday: new Date('2000-02-29'), address: { city: 'X' } },
  };
  const blank = {
    ...{ name: '', age: undefined, agreed: false, admin: false, scores: [], big: undefined },
    ...{ birthday: undefined, address: { city: undefined } },
  };
  assert.deepEqual(seen, [filled, blank, filled]);
});

test('what does not convert is a 422 that names each element, and calls nothing', async (t) => {
  class Bean {
    name = '';
    age = 0;
    send() {
      assert.fail('The method was called.');
    }
  }
  const children = `${elements('name', 'age')}<element id="born" format="dd/MM/yyyy"/>`;
  const { submit, upload } = await serveForm(t, Bean, children);
  const { status, json } = await submit('name=a&name=b&age=old&born=30/02/2000');
  assert.equal(status, 422);
  assert.deepEqual(json.errors, {
    name: ['name must be given once'],
    age: ['age must be a number'],
    born: ['born must be a date in the form dd/MM/yyyy'],
  });

  const body = new FormData();
  body.append('name', new File(['x'], 'x.txt'));
  assert.deepEqual((await (await upload(body)).json()).errors, { name: ['name must be text'] });
});

test('a form that fails validation is shown again, still bound', async (t) => {
  class Person {
    @MinLength(2, { message: 'Too short' }) name: string;
  }
  class Bean {
    @Validate(Person, { view: 'again' })
    send() {}
  }
  const { submit } = await serveForm(t, Bean, '');
  const { status, text } = await submit({ name: 'x' }, browser);
  assert.deepEqual([status, scriptUrlsOf(text).length], [422, 2]);
  assert.match(text, /<p>Too short$/);
});

test('a bean in the session takes uploads and dates, and keeps what JSON can hold', async (t) => {
  const seen = [];
  class Bean {
    letter;
    born;
    earlier;
    async send() {
      seen.push([String(await this.letter?.buffer()), this.born?.getUTCFullYear(), this.earlier]);
      this.earlier = this.letter?.name;
    }
  }
  const children = '<element id="letter"/><element id="born" format="yyyy"/>';
  const { submit, upload } = await serveForm(t, Bean, children, { scope: 'session' });
  const body = new FormData();
  body.append('letter', new File(['Dear shop'], 'letter.txt'));
  body.append('born', '1999');
  const first = await upload(body);
  await submit('', { cookie: first.headers.get('set-cookie').split(';')[0] });
  assert.equal(first.status, 303);
  assert.deepEqual(seen, [
    ['Dear shop', 1999, undefined],
    ['undefined', undefined, 'letter.txt'],
  ]);
});

class Bean {
  outcome;
  send() {
    return this.outcome === 'result' ? redirect('/own') : this.outcome;
  }
}

test('the navigation for the outcome is followed, else the default', async (t) => {
  const children = `${elements('outcome')}
    <navigation outcome="ok" url="#{contextPath}/done.html"/>
    <navigation outcome="near" url="next.html?a=1"/>
    <navigation outcome="inside" url="#{contextPath}/done.html" forward="true"/>
    <navigation outcome="view" url="/WEB-INF/private.jsp" forward="TRUE"/>
    <navigation outcome="default" url="/fallback"/>`;
  const { submit } = await serveForm(t, Bean, children, { contextPath: '/shop' });
  const locations = {
    ok: '/shop/done.html',
    near: '/shop/in/next.html?a=1',
    other: '/fallback',
    '': '/fallback',
    result: '/own',
  };
  for (const [outcome, location] of Object.entries(locations)) {
    const { status, headers } = await submit({ outcome }, browser);
    assert.deepEqual([status, headers.location], [303, location]);
  }

  const inside = await submit({ outcome: 'inside' }, browser);
  assert.equal(inside.text, '<meta name="done" content=""><p>Done');
  const { text } = await submit({ outcome: 'view' }, browser);
  assert.match(text, /data-page="\/shop\/in\/form.html\?from=1"><\/script><p>Private$/);
  assert.equal(scriptUrlsOf(text).length, 2);
});

test('without a navigation, a string is an outcome and nothing leads back', async (t) => {
  const { submit } = await serveForm(t, Bean, elements('outcome'));
  assert.match((await submit({ outcome: 'private' })).text, /<p>Private$/);
  assert.equal((await submit({})).headers.location, '/in/form.html?from=1');
});

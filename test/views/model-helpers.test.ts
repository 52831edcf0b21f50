import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runInNewContext } from 'node:vm';
import { view } from 'foyer-mvc';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';
import { elementsIn, withModel } from './support.js';

const kinds = '<%= [it.json, it.asset, it.t, it.locale, it.formFor].map((x) => typeof x) %>';
const all = 'function,function,function,string,function';
const none = 'undefined,undefined,undefined,undefined,undefined';

async function render(t, files, model = {}) {
  const site = await serve(t, { files, classes: [handlerOf(() => view('page', model))] });
  return (await site.get('/')).text;
}

test('only a template with @model has the helpers, whoever includes it', async (t) => {
  const text = await render(t, {
    'views/page.eta': `${withModel}<% layout('plain-layout') %>${kinds}|<%~ include('plain') %>`,
    'views/plain-layout.eta': `<%~ it.body %>|${kinds}`,
    'views/plain.eta': `${kinds}|<%~ include('typed') %>`,
    'views/typed.eta': withModel + kinds,
  });
  assert.deepEqual(text.split('|'), [all, none, all, none]);
});

test("a model's field wins over a helper, but not in a layout that does not declare it", async (t) => {
  const files = {
    'views/page.eta': `<% /** @model {{ asset: string }} */ layout('layout') %><%= it.asset %>`,
    'views/layout.eta': `<% /** @model {{ title?: string }} */ %><%~ it.body %>|<%= typeof it.asset %>|<%~ include('plain') %>`,
    'views/plain.eta': '<%= it.asset %>',
  };
  assert.equal(await render(t, files, { asset: 'lorry' }), 'lorry|function|lorry');
});

test('it.json gives a script the very value, and no value ends the script', async (t) => {
  const value = {
    '</script>': ['</SCRIPT><img src=x>', '<!--<script>', ']]>', '\u2028\u2029', `"'&amp;\\`],
    nested: { number: 1.5, nothing: null },
  };
  const page = `${withModel}<script>result = <%~ it.json(it.value) %></script><p><%~ it.json(undefined) %></p>`;
  const [script, paragraph, ...others] = elementsIn(
    await render(t, { 'views/page.eta': page }, { value }),
  );
  assert.equal(JSON.stringify(runInNewContext(script.text)), JSON.stringify(value));
  assert.deepEqual([paragraph.text, others], ['null', []]);
});

test('it.json writes a bigint as a handler does, and does not pass off a Map as {}', async (t) => {
  const site = await serve(t, {
    files: { 'views/page.eta': `${withModel}<%~ it.json(it.value) %>` },
    classes: [
      handlerOf((ctx) => view('page', { value: { id: ctx.query.map ? new Map([[1, 2]]) : 7n } })),
    ],
  });
  assert.equal((await site.get('/')).text, '{"id":"7"}');
  assert.equal((await site.get('/?map=1')).status, 500);
  assert.match(site.logs.at(-1).err.message, /Map/);
});

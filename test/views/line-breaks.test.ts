import assert from 'node:assert/strict';
import { test } from 'node:test';
import { view } from 'foyer-mvc';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';

const rows = 'row 1\nrow 2\nend';
const loop = '<% for (const n of [1, 2]) { %>';
const cases = [
  ['txt', `${loop}\nrow <%= n %>\n<% } %>\nend`, rows],
  ['txt', `${loop}\r\nrow <%= n %>\r\n<% } %>\r\nend`, rows],
  ['txt', `${loop}row <%~ n %>\n<% } %>end`, rows],
  ['txt', `  ${loop} <% if (n) { %> \nrow <%= n %>\n\t<% }\n} -%>\nend`, rows],
  ['txt', `${loop}\n<%~ include('bare.txt', { n }) %>\n<% } %>\nend`, rows],
  ['txt', `${loop}\n<%~ include('ended.txt', { n }) %>\n<% } %>\nend`, rows],
  ['txt', 'Hi<% if (false) { %>!<% } %>\n<%= "" %>\n<%= 1 -%>\n2\n', 'Hi\n\n12\n'],
  ['csv', `${loop}\na,<%= n %>\n<% } %>\n`, 'a,1\na,2\n'],
  ['xml', '<a><%= 1 %>\n</a>', '<a>1</a>'],
];

test('a text view keeps its line breaks, but for those of lines that hold only code', async (t) => {
  const views = cases.map(([type, source], index) => [`views/${index}.${type}.eta`, source]);
  const site = await serve(t, {
    files: {
      ...Object.fromEntries(views),
      'views/bare.txt.eta': 'row <%= it.n %>',
      'views/ended.txt.eta': 'row <%= it.n %>\n',
    },
    classes: [handlerOf((ctx) => view(ctx.query.name))],
  });
  for (const [index, [type, source, expected]] of cases.entries()) {
    assert.equal((await site.get(`/?name=${index}.${type}`)).text, expected, source);
  }
});

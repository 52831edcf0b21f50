import { model, owner } from './clinic.js';

const withOwner = model(`{ owner: ${owner}, late: Promise<string>, other?: ${owner} }`);
const form = "<% const form = it.formFor('Owners.add') %>\n";

/** Each has one mistake, at the `‸`, with the code and the message that it gets. */
export const inViews = [
  [
    '<p>😀 é <%= it.owner.‸lastNam %>',
    'view-type',
    'it.owner (Owner) has no "lastNam". Did you mean "lastName"?',
  ],
  ['<%= it.‸onwer.id %>', 'view-type', 'The view is not given "onwer". Did you mean "owner"?'],
  ['<%= it.‸basket %>', 'view-type', /not given "basket". Add it to its @model, or to State/],
  ['<% const { ‸visits } = it %>', 'view-type', /The view is not given "visits"/],
  ['<%= ‸owner.id %>', 'view-type', '"owner" is not defined. Write it.owner.'],
  ['<%= ‸name %>', 'view-type', /^"name" is not defined/],
  [
    '<% for (const pet of it.owner.pets) { %>\n<%= pet.‸nmae %><% } %>',
    'view-type',
    'pet has no "nmae". Did you mean "name"?',
  ],
  ['<%= ‸it.other.id %>', 'view-type', /^it.other may be undefined. Check it/],
  ['<%= ‸it.user.id %>', 'view-type', /^it.user may be undefined/],
  ['<%= it.user?.‸name %>', 'view-type', /has no "name". Declare "user" with your own type/],
  ['<%= ‸it.owner %>', 'view-type', /^it.owner would be printed as "\[object Object\]"/],
  ['<%= ‸it.owner.pets %>', 'view-type', /\[object Object\]/],
  ['<%= ‸it.owner.fullName %>', 'view-type', /is a function.*Call it/],
  ['<%= it.owner.‸lastName() %>', 'view-type', /not a function/],
  ['<%= ‸it.late %>', 'view-type', /is a promise/],
  ['<%~ ‸it.owner.nickname %>', 'view-type', /would print "undefined"/],
  [
    '<%= it.money(‸it.owner.lastName) %>',
    'view-type',
    /'string' is not assignable to parameter of type 'number'/,
  ],
  [
    "<%= it.urlFor(‸'Owners.shw', { id: 1 }) %>",
    'unknown-route',
    'No route or named URL is called "Owners.shw". Did you mean "Owners.show"?',
  ],
  ["<%= it.allows(‸'Owners.ad') %>", 'unknown-route', /Did you mean "Owners.add"/],
  [
    "<%= it.urlFor(‸'Owners.show') %>",
    'missing-parameter',
    'The path of "Owners.show" needs "id". Pass { id: … }.',
  ],
  [
    "<%= it.urlFor('Owners.show', ‸{ ownerId: 1 }) %>",
    'missing-parameter',
    /needs "id", but is given "ownerId"/,
  ],
  ["<%= it.urlFor('Owners.show', ‸it.owner.id) %>", 'missing-parameter', /Pass \{ id: … \}/],
  ["<%= it.urlFor('Owners.show', { ‸id: it.other?.id }) %>", 'missing-parameter', /may be missing/],
  [
    "<%= it.urlFor('Owners.show', { ‸id: it.owner }) %>",
    'missing-parameter',
    /cannot be written into a path/,
  ],
  ['<%= it.urls.‸hlep %>', 'unknown-route', /Did you mean "help"/],
  ["<%= it.t(‸'helo') %>", 'unknown-message', 'There is no message "helo". Did you mean "hello"?'],
  ['<%= it.messages.‸helo %>', 'unknown-message', /Did you mean "hello"/],
  ["<%= ‸it.messages['nav.away'] %>", 'unknown-message', /no message "nav.away"/],
  [
    `${form}<%~ form.field(‸'emial') %>`,
    'unknown-field',
    'The form of "Owners.add" has no field "emial". Did you mean "email"?',
  ],
  [`${form}<%~ form.input(‸'pets[1][nam]') %>`, 'unknown-field', /Did you mean "pets.1.name"/],
  [`${form}<%~ form.field('email', { ‸lable: 'E' }) %>`, 'view-type', /lable.*label/],
  ["<% it.formFor(‸'Owners.updat') %>", 'unknown-route', /Did you mean "Owners.update"/],
  [
    "<% it.formFor(‸'Owners.update', { values: it.owner }) %>",
    'missing-parameter',
    /Pass \{ params: \{ id: … \} \}/,
  ],
  ["<% it.formFor('Owners.update', { ‸params: { key: 1 } }) %>", 'missing-parameter', /needs "id"/],
  [
    "<%= it.t(‸'pets') %>",
    'missing-parameter',
    'The message "pets" needs "count". Pass { count: … }.',
  ],
  ["<%= it.t(‸'pets', { cuont: 1 }) %>", 'missing-parameter', /needs "count"/],
  [
    '<% for (const pet in it.owner.pets) { %><%= pet.‸name %><% } %>',
    'view-type',
    /Write "for … of"/,
  ],
  ['<% for (‸pet of it.owner.pets) { %><% } %>', 'view-type', /Declare it with const or let/],
  ['<% for (const pet of ‸it.owner) { %><% } %>', 'view-type', /^This is not a list/],
  ["<%= it.urlFor(‸Owners, 'list') %>", 'view-type', /A view imports nothing/],
  ['<%= ‸ctx.path %>', 'view-type', /does not see the request/],
  ['<%= Date.now() - ‸it.owner.born %>', 'view-type', /getTime/],
  ['<%= Object.‸entires(it.owner) %>', 'view-type', /^Object has no "entires"/],
  ...[
    'if (it.other) { } {',
    'if (it.other) { } else {',
    'if (!it.other) {',
    'if (it.other || it.user) {',
  ].map((opening) => [
    `<% ${opening} [1].forEach(() => { %><%= ‸it.other.id %><% }) } %>`,
    'view-type',
    /^it.other may be undefined/,
  ]),
  [`${form}<%~ form.field('email', ‸'Email') %>`, 'view-type', /Write \{ label: 'Email' \}/],
  [`${form}<%~ form.field('email', { ‸size: 3 }) %>`, 'view-type', /goes into "attributes"/],
  [
    `${form}<%~ form.field('email', { ‸type: 'textaera' }) %>`,
    'view-type',
    /Did you mean "textarea"/,
  ],
  [
    `${form}<%~ form.field('days', { ‸options: it.owner.pets }) %>`,
    'view-type',
    /^Each option must be/,
  ],
  [
    "<% it.formFor('Owners.add', { ‸value: it.owner }) %>",
    'view-type',
    /no option "value". Did you mean "values"/,
  ],
  ["<% it.formFor('Owners.add', ‸it.owner) %>", 'view-type', /It takes \{ params, values \}/],
  [
    "<% const form = it.formFor('Guests.add') %><%~ include('right/own-fields', { ‸form }) %>",
    'unknown-field',
    /"Guests.add" has no field "days"/,
  ],
  [
    "<%= it.urlFor(‸it.owner.id ? 'Owners.show' : 'Owners.list') %>",
    'missing-parameter',
    /needs "id"/,
  ],
  [
    "<% it.formFor(‸it.owner.id ? 'Owners.update' : 'Owners.add') %>",
    'missing-parameter',
    /needs "id"/,
  ],
  ["<%~ include(‸'/pair') %>", 'wrong-model', /^The @model of the view "pair" needs "a" and "b"/],
  ["<%= it.t(‸'both') %>", 'missing-parameter', /"both" needs "a" and "b"/],
  [
    `${form}<% for (const index of [0, 1]) { %><%~ form.field(‸\`pets.\${index}.nmae\`) %><% } %>`,
    'unknown-field',
    /has no field "pets.0.nmae"/,
  ],
  ["<% layout(‸'/layout') %>", 'wrong-model', /^The @model of the view "layout" needs "title"\./],
  [
    "<% layout('/layout', { ‸titel: 'A' }) %>",
    'wrong-model',
    'The @model of the view "layout" has no "titel". Did you mean "title"?',
  ],
  [
    "<% layout('/layout', { ‸title: 7 }) %>",
    'wrong-model',
    /does not take this "title". Type 'number' is not assignable to type 'string'/,
  ],
  [
    "<%~ include('/card', ‸it.owner) %>",
    'wrong-model',
    /this value\. Pass an object with the fields that it lists\.$/,
  ],
  ["<%~ include('/list', ‸{}) %>", 'wrong-model', /"list" needs "owners"/],
  [
    "<%~ include('/card', { ‸owner: it.other }) %>",
    'wrong-model',
    /does not take this "owner".*undefined/,
  ],
]
  .map(([text, ...rest]) => [withOwner + text, ...rest])
  .concat([
    [model('{ owner: ‸Owner }'), 'bad-model', /Write import\('..\/src\/….js'\).Owner/],
    [
      model("{ owner: import(‸'./src/owners.js').Owner }"),
      'bad-model',
      /no module ".\/src\/owners.js". A path starts from the view's own folder/,
    ],
    [model("{ owner: import(‸'../src/owners').Owner }"), 'bad-model', /Add .js/],
    [model("{ owner: import('../src/owners.js').‸Onwer }"), 'bad-model', /exports no type "Onwer"/],
    [model('‸ title: string '), 'bad-model', /braces of its own/],
    [model(`‸${owner}[]`), 'bad-model', /^A model is an object with fields/],
    [
      `${model("{ form: import('foyer-mvc').ViewForm<'email' | 'days'> }")}<%~ it.form.field(‸'emial') %>`,
      'view-type',
      /"emial".*"email"/,
    ],
    [model('{ age: ‸int }'), 'bad-model', /"int" is no type/],
    [model("{ owner: ‸import('../src/owners.js') }"), 'bad-model', /one of the module's types/],
    [
      `${model("import('../src/owners.js').Visit")}<%= it.day %><%= it.‸label %>`,
      'view-type',
      /"label" is a method or a getter/,
    ],
    [
      "<% /** @import { Owner } from '../src/owners.js'\n@model {{ a: ‸Owner }} */ %>",
      'bad-model',
      /^A view imports nothing/,
    ],
    ['<% /** ‸@model Owner */ %>', 'bad-model', /needs a type in braces/],
    ["<%~ include('/card', { ‸owner: 'Ann' }) %>", 'wrong-model', /does not take this "owner"/],
  ]);

function validatingWith(className, view) {
  return `import { Post, RequestMapping, Validate } from 'foyer-mvc';
import { OwnerForm } from './owners.js';
@RequestMapping('/${className.toLowerCase()}') export class ${className} {
  @Post()
  @‸Validate(OwnerForm, { view: '${view}' })
  act(form: OwnerForm) {}
}`;
}

export const inHandlers = [
  ["return view(‸'show');", 'wrong-model', /^The @model of the view "show" needs "owner"/],
  ["return view(‸'pair');", 'wrong-model', /"pair" needs "a" and "b"/],
  ["return view('show', ‸{});", 'wrong-model', /"show" needs "owner"/],
  ["return view('show', ‸ann);", 'wrong-model', /"show" needs "owner"/],
  ["return view('show', { ‸onwer: ann });", 'wrong-model', /has no "onwer". Did you mean "owner"/],
  [
    "return view('show', { ‸owner: [ann].at(0) });",
    'wrong-model',
    /does not take this "owner".*undefined/,
  ],
  [
    "return view('show', { ‸owner: Promise.resolve(ann) });",
    'wrong-model',
    /It is a promise: await it/,
  ],
  ["return view('list', {\n  ‸owners: ann,\n});", 'wrong-model', /does not take this "owners"/],
  [
    "return view(‸'shwo', { owner: ann });",
    'unknown-view',
    'There is no view "shwo". Did you mean "show"?',
  ],
  ["return redirect(ctx.urlFor(‸'Owners.show'));", 'missing-parameter', /needs "id"/],
  [
    "return redirect(ctx.urlFor(Owners, ‸'show'));",
    'missing-parameter',
    /"Owners.show" needs "id"/,
  ],
  [
    "return redirect(ctx.urlFor(Owners, 'show', ‸{ key: 1 }));",
    'missing-parameter',
    /"Owners.show" needs "id", but is given "key"/,
  ],
  ["return redirect(ctx.urlFor(‸'Owner.list'));", 'unknown-route', /Did you mean "Owners.list"/],
  ["return redirect(ctx.t(‸'pets', { name: 'Ann' }));", 'missing-parameter', /needs "count"/],
  ["return view(ann.id ? 'show' : 'list', ‸{ owner: ann });", 'wrong-model', /needs "owners"/],
  [
    "const page = 'show'; return view(page, ‸{});",
    'wrong-model',
    /the view that is named by page needs "owner"/,
  ],
  ["return view(‸'views/show.eta', { owner: ann });", 'unknown-view', /Did you mean "show"/],
  [
    "return redirect(ctx.urlFor(Owners, ‸'shw', { id: 1 }));",
    'unknown-route',
    /no method "Owners.shw"/,
  ],
  ["return redirect(ctx.t(‸'helo'));", 'unknown-message', /Did you mean "hello"/],
]
  .map(([statement, ...rest], index) => [
    `import { Get, redirect, RequestMapping, view, type Context, type Result } from 'foyer-mvc';
import { ann, Owners } from './owners.js';
@RequestMapping('/wrong${index}') export class Wrong${index} {
  @Get() act(ctx: Context): Result { /* é ( */ ${statement} }
}`,
    ...rest,
  ])
  .concat([
    [
      validatingWith('Shown', 'show'),
      'wrong-model',
      /@Validate shows the view "show" with no model, but its @model needs "owner"/,
    ],
    [validatingWith('Paired', 'pair'), 'wrong-model', /its @model needs "a" and "b"/],
  ]);

const post = `<form method="post" action="<%= it.urlFor('Owners.add') %>">`;

export const warnedOf = [
  ["<%= it.‸urlFor('Owners.show') %>", 'doubtful-view', /needs "id"/],
  ['<%= ‸it.messages.helo %>', 'doubtful-name', /Did you mean "hello"/],
  ["<%= ‸it.asset('/a.css') %>", 'needs-model', /it.asset exists only in a view with @model/],
  ['<html lang="<%= ‸it.locale %>">', 'needs-model', /it.locale/],
  ['<script>const a = "‸<%= it.a %>"</script>', 'unsafe-output', /inside <script>/],
  ['<style>p { color: ‸<%= it.a %> }</style>', 'unsafe-output', /inside <style>/],
  [`<a onClick="go('‸<%= it.a %>')">`, 'unsafe-output', /before it runs onclick/],
  ['<tr><td class=‸<%= it.a %>>', 'unsafe-output', /Put quotes around it/],
  ['<a href=/owners/‸<%= it.a %>>', 'unsafe-output', /Put quotes around it/],
  [
    `${post}<input name="‸emial"></form>`,
    'doubtful-name',
    /no field "emial". Did you mean "email"/,
  ],
  [
    `${post}<textarea name="‸biography"></textarea></form>`,
    'doubtful-name',
    /It has "lastName", "email"/,
  ],
  [`${post}<%= it.errors.‸emial %></form>`, 'doubtful-name', /Did you mean "email"/],
  [
    `${model('{}')}${form}<form <%~ form.attributes %>><input name="‸emial">`,
    'doubtful-name',
    /"emial"/,
  ],
  [`${model('{}')}${form}‸<%= form.field('email') %>`, 'doubtful-view', /Open the tag with <%~/],
  ["‸<%= include('/card') %>", 'doubtful-view', /would show as text/],
  ["‸<%- include('/card') %>", 'doubtful-view', 'This tag prints nothing. Open it with <%~.'],
  ['‸<% it.title %>', 'doubtful-view', 'This tag prints nothing. Open it with <%=.'],
  ['<% /** ‸@Model {{ a: string }} */ %>', 'doubtful-view', /is not read/],
  [`${model('{}')}<% /** ‸@model {{ a: string }} */ %>`, 'doubtful-view', /has one @model/],
  ['<h1>‸{{ it.title }}</h1>', 'doubtful-view', /Write <%= it.title %>/],
  ['<script></script><h1>‸${it.owner.id}</h1>', 'doubtful-view', /Write <%= it.owner.id %>/],
  [`${model('{}')}<p data-a="‸<%~ it.json('a') %>">`, 'unsafe-output', /would end this attribute/],
  [
    `${model('{}')}${form}‸<form <%~ form.attributes %>><%~ form.field('email') %></form>`,
    'doubtful-view',
    /^"Owners.add" requires "lastName".*which this form does not send/,
  ],
  ['<% /* ‸@model {{ a: string }} */ %>', 'doubtful-view', /is not read/],
];

/** Much that is unusual, and nothing that is wrong. */
export const rightFiles = {
  'views/right/all.eta': `<%
  /**
   * An owner's page, with 100%> of the tricks.
   * @model {{
   *   owner: import('../../src/owners.js').Owner,
   *   other?: import('../../src/owners.js').Owner,
   *   messages: string[],
   *   counts: Record<string, number>,
   * }}
   */
  layout('/layout', { title: it.owner.lastName });
  const row = (label, value) => \`\${label}: \${value}\`;
  const seen = {};
  seen.first = true;
  const names = [];
  let unused;
  /** @param {import('../../src/owners.js').Owner} one */
  function nameOf(one) { return one.lastName }
%>
<% for (const [index, pet] of it.owner.pets.entries()) { names.push(pet.name); seen[pet.name] = 1 %>
  <%= row(index) %> <%= it.money(pet.cents) %> <%= it.counts[pet.name] %> <%= it.counts.all %>
<% } %>
<% if (it.other) { %>
  <%~ include('/card', { owner: it.other }) %><%~ include('other') %>
<% } %>
<% else { %>
  <%~ include('../card.eta', { wide: true }); %>
<% } %>
<% switch (it.owner.id) { %>
<% case 1: %>one<% break; default: %>more<% } %>
<% it.messages.forEach((text) => { %><%= text %><% }) // a comment %>
<%= it.owner.born %> <%= it.owner.nickname %> <%= names %> <%= nameOf(it.owner) %> <%= it.user?.id %>
<%= it.values.tags?.includes('a') %> <%= it.errors.lastName?.[0] %> <%= it.flash.notice %> <%= it.parameters.any %>
<%= it.urlFor('Owners.show', it.owner) %> <%= it.urlFor('help') %> <%= it.urlFor(names[0]) %> <%= it.urls.help %>
<%= it.urlFor(it.other ? 'Owners.show' : 'Owners.list', { id: it.owner.id, page: undefined }) %>
<%= it.t('nav.home') %> <%= it.t(\`nav.\${it.locale}\`) %> <%= it.allows('Owners.show') %> <%= new URL('a:b') %>
<%~ include('plain', { anything: 1 }) %> <%~ include(it.owner.lastName) %> <%~ block('head', () => { %>a<% }) %>
<script>const owner = <%~ it.json(it.owner) %>; if (a <b) {}</script>
<p class="<%= it.owner.id %>" data-on='<%= 1 %>' <%= it.other ? 'hidden' : '' %>>a=<%= 1 %></p>
<% const form = it.formFor('Owners.update', { params: { id: it.owner.id }, values: it.owner }) %>
<form <%~ form.attributes %>>
  <%~ form.field('email', { label: 'Email', attributes: { size: 3 } }) %> <%~ form.input('days', { options: [1, 2] }) %>
  <%~ form.field('pets.0.name') %> <%~ form.field('pets[1][name]') %> <%~ form.field(\`pets.\${names.length}.name\`) %>
  <input name="days[]"> <input name="pets[<%= 1 %>][name]"> <input type="hidden" name="_csrf">
</form>
${post}<input name="next"></form>
<% [1].forEach(() => {}) %>`,
  'views/right/habits.eta': `${model("{ other?: import('../../src/owners.js').Owner }")}
<% for (const [name, texts] of Object.entries(it.errors)) { %><%= name %> <%= texts.join() %><% } %>
<%= Object.values(it.flash).map((text) => text.trim()) %> <%= Object.entries(it.other ?? {}).length %>
<% if (it.user && it.other?.pets) { it.other.pets.forEach(() => { %><%= it.user.id %> <%= it.other.id %><% }) } %>
<% try { %><%= it.t('pets', { count: 0 }) %> <%= it.messages.braces %><% } catch (error) { %><%= error.message %><% } %>
<p data-a="<%= it.json(it.other) %>" data-b='<%~ it.json(it.other) %>'>
<script>[].map((it) => \`\${it.a}\`)</script><code>{{ it.a }}</code>
<% const note = { label: 'Name', type: 'textarea' } %>
${form}<form <%~ form.attributes %>><%~ include('fields', { form }) %><%~ form.field('email', note) %></form>`,
  'views/right/nav.eta': `${model('{ active?: string }')}<%= it.active %> <%= it.errors.a %>`,
  'views/right/whole.eta': `${model('{}')}<%~ include('nav', it) %><%~ include('nav', { errors: {} }) %>`,
  'views/right/by-hand.eta': `${model('{}')}${form}<form <%~ form.attributes %>><input name=lastName><%~ form.input('days') %></form>`,
  'views/right/fields.eta': `${model("{ form: import('foyer-mvc').ViewForm }")}<%~ it.form.field('lastName') %>`,
  'views/right/rows.eta': `${model('{ key: string, loose: any }')}${form}${[
    'pets.${row}.name',
    'pets[${row}][name]',
    'pets.${row}.${it.key}',
    'pets.${it.key}.name',
    'pets.${it.loose}.name',
    '${it.loose}',
    'days.${row + 1}',
  ]
    .map((name) => `<% for (const row of [0, 1]) { %><%~ form.field(\`${name}\`) %><% } %>`)
    .join('')}`,
  'views/right/named.eta': `${model('{}')}${form}<%~ include('own-fields', { form }) %>`,
  'views/right/own-fields.eta': `${model("{ form: import('foyer-mvc').ViewForm<'email' | 'days'> }")}<%~ it.form.field('email') %>`,
  'views/right/other.eta': `${model("{ other: import('../../src/owners.js').Owner }")}<%= it.other.id %>`,
  'views/right/plain.eta':
    "<%= it.heading.foo %><%~ include('/card') %><%= it.messages.extra ?? '' %>",
  'views/right/passing.eta': `${model('{}')}<%~ include('plain') %><%= it.messages.extra ?? '' %>`,
  'views/right/either.eta': `${model("{ kind: 'a', a: number } | { kind: 'b', b: string }")}<%= it.kind === 'a' ? it.a : it.b %>`,
  'views/right/mine.eta': `${model('{ user?: { id: number, name: string } }')}<%= it.user?.name %>`,
  'views/right/list.txt.eta': `${model('{}')}<% if (it.user) { %>\n  <% } %>\n  <% else { %>\n<script><%= 1 %><% } %>\n<%~ include('mine') %>`,
  'views/errors/404.eta': `${model('{}')}<% layout('/layout') %><%= it.status %> <%= it.message %>`,
  'views/foyer/field.eta': `${model('{}')}<%= it.field.label %><%~ it.field.control %>`,
  'views/pages/about.eta': `${model('{ note?: string }')}<%= it.note %>`,
  'src/right.ts': `import { view as render, type Context, type Result } from 'foyer-mvc';
import { ann, Owners } from './owners.js';
export const results = (ctx: Context, name: string): (Result | string)[] => [
  render('show', { owner: ann, wide: true, values: ann, errors: { a: ['b'] } }, { status: 422 }),
  render('right/passing', { heading: 'For the partial' }),
  render('right/plain', ann),
  render('right/either', { kind: 'b', b: '' }),
  render('right/mine'),
  render('about'),
  render('/WEB-INF/show.jsp', { owner: ann }),
  render(name, { anything: 1 }),
  ctx.urlFor(Owners, 'list'),
  ctx.urlFor(name, { id: 1 }),
  ctx.urlFor('Owners.show', { id: ctx.params.id }),
  ctx.t(name),
  ctx.t('pets', { count: 2, name }),
  ctx.t('pets', {} as Record<string, number>),
  render(name ? 'show' : 'list', { owner: ann, owners: [] }),
];`,
};

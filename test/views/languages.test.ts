import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IsInt, MinLength } from 'class-validator';
import { Filter, Get, Post, RequestMapping, text, Validate, view } from 'foyer-mvc';
import { openPage } from '../support/chromium.js';
import { handlerOf } from '../support/handler.js';
import { needs } from '../support/needs.js';
import { problemsOf, serve } from '../support/serve.js';
import { withModel } from './support.js';

const xml = `<foyer>
  <message id="items" value="{count, plural, one {# item} other {# items}}"/>
  <message id="items" locale="de" value="{count, plural, one {# Ding} other {# Dinge}}"/>
  <message id="items" locale="pl" value="{count, plural, one {# rzecz} few {# rzeczy} other {# rzeczy!}}"/>
  <message id="days" value="{count, plural, one {# day} other {# days}}"/>
  <message id="hello" value="Hello, &lt;b>{name}&lt;/b>"/>
  <message id="hello" locale="fr" value="C'est {name}"/>
  <message id="short" value="That is too short."/>
  <message id="short" locale="de" value="Das ist zu kurz."/>
</foyer>`;

@Filter('/*')
class Language {
  doFilter(ctx, next) {
    if (ctx.query.lang) ctx.session.locale = ctx.query.lang;
    if (ctx.session.locale) ctx.locale = ctx.session.locale;
    return next();
  }
}

class Wish {
  @MinLength(3, { message: 'short' }) text!: string;
}

@RequestMapping('/')
class Wishes {
  @Get() show() {
    return view('wishes');
  }
  @Post() @Validate(Wish, { view: 'wishes' }) add(_wish: Wish) {}
}

const wishes = `${withModel}<!doctype html><html lang="<%= it.locale %>">
<a href="<%= it.urlFor('Wishes.show', { lang: 'de' }) %>">Deutsch</a>
<h1><%= it.t('items', { count: 1 }) %>, <%= it.t('items', { count: 1200 }) %></h1>
<% const form = it.formFor('Wishes.add') %>
<form <%~ form.attributes %> novalidate><%~ form.field('text') %><button>Add</button></form>`;

test('a link switches the language of plurals and validation', needs('chromium'), async (t) => {
  const files = { 'foyer.xml': xml, 'views/wishes.eta': wishes };
  const site = await serve(t, { files, classes: [Language, Wishes] });
  const page = await openPage(t, { locale: 'en-GB' });
  const shown = async () => {
    await page.click('button');
    const error = await page.textContent('.error');
    return [await page.getAttribute('html', 'lang'), await page.textContent('h1'), error];
  };

  await page.goto(site.app.url);
  assert.deepEqual(await shown(), ['en', '1 item, 1,200 items', 'That is too short.']);
  await page.click('text=Deutsch');
  await page.waitForURL(/lang=de/);
  assert.deepEqual(await shown(), ['de', '1 Ding, 1.200 Dinge', 'Das ist zu kurz.']);
});

test('ctx.t and ctx.locale follow Accept-Language, unless a filter sets the locale', async (t) => {
  const answer = (ctx) =>
    text(`${ctx.locale}: ${ctx.t(ctx.query.id, { count: Number(ctx.query.n) })}`);
  const site = await serve(t, {
    files: { 'foyer.xml': xml },
    classes: [Language, handlerOf(answer)],
  });
  const cases = [
    ['id=items&n=2', 'ja, de-AT;q=0.8, en;q=0.5', 'de: 2 Dinge'],
    ['id=items&n=2', 'ja', 'en: 2 items'],
    ['id=items&n=2', 'en-US,en;q=0.9,de;q=0.8', 'en: 2 items'],
    ['id=items&n=3', 'pl', 'pl: 3 rzeczy'],
    ['id=items&n=5', 'pl', 'pl: 5 rzeczy!'],
    ['id=items&n=2&lang=de_CH', 'pl', 'de_CH: 2 Dinge'],
    ['id=items&n=2&lang=en', 'de', 'en: 2 items'],
    // In French, 0 is singular. The text that stands in is English.
    ['id=days&n=0', 'fr', 'fr: 0 days'],
    ['id=days&n=0&lang=fr', 'en', 'fr: 0 days'],
    // No message names Italian, so those without a locale are taken to be in it.
    ['id=items&n=12000&lang=it', 'en', 'it: 12.000 items'],
  ];
  for (const [query, wanted, expected] of cases) {
    const response = await site.get(`/?${query}`, { headers: { 'accept-language': wanted } });
    assert.equal(response.text, expected, `${query}, ${wanted}`);
    assert.match(response.headers.vary, /Accept-Language/);
  }
});

test('values stay text, it.messages stays raw, and it.locale is always a language tag', async (t) => {
  const page = `${withModel}<%= it.locale %>|<%= it.t('hello', { name: '<i>{x}' }) %>|<%~ it.messages.days %>`;
  const files = { 'foyer.xml': xml, 'views/pages/index.eta': page };
  const site = await serve(t, { files, classes: [Language] });
  const raw = '{count, plural, one {# day} other {# days}}';
  assert.equal((await site.get('/?lang=fr_ca')).text, `fr-CA|C&#39;est &lt;i&gt;{x}|${raw}`);
  for (const lang of ['%22%3E', 'de&lang=fr', '__proto__']) {
    const response = await site.get(`/?lang=${lang}`);
    assert.equal(response.text, `en|Hello, &lt;b&gt;&lt;i&gt;{x}&lt;/b&gt;|${raw}`, lang);
  }
});

test('middleware may put its own t and locale on the context', async (t) => {
  const own = (ctx, next) => {
    Object.assign(ctx, { t: () => 'mine', locale: { code: 'x' } });
    return next();
  };
  const site = await serve(t, {
    files: { 'foyer.xml': xml, 'views/a.eta': '<%= it.own %> <%= it.messages.short %>' },
    middleware: [own],
    classes: [handlerOf((ctx) => view('a', { own: ctx.t() + ctx.locale.code }))],
  });
  assert.equal((await site.get('/')).text, 'minex That is too short.');
});

test('a wrong id or a missing value is an error that names it', async (t) => {
  const classes = [handlerOf((ctx) => text(ctx.t(ctx.query.id)))];
  const site = await serve(t, { files: { 'foyer.xml': xml }, classes });
  for (const [id, expected] of Object.entries({
    item: /no message "item"\. Did you mean "items"/,
    items: /"items" needs a value for "count"/,
  })) {
    assert.equal((await site.get(`/?id=${id}`)).status, 500);
    assert.match(site.logs.at(-1).err.message, expected);
  }
});

test('a date may be ISO text, and a date or a number that is null is missing', async (t) => {
  const files = {
    'foyer.xml': `<foyer>
      <message id="day" value="{day, date, long}"/>
      <message id="count" value="{day, plural, other {# days}}"/>
      <message id="caught" value="{day, select, null {never} other {{day, date}}}"/>
      <message id="maybe" value="{known, select, yes {{day, date}} other {never}}"/>
    </foyer>`,
  };
  const answer = (ctx) => text(ctx.t(ctx.query.id, { day: ctx.query.day ?? null, known: 'no' }));
  const site = await serve(t, { files, classes: [handlerOf(answer)] });
  assert.equal((await site.get('/?id=day&day=2030-01-02')).text, 'January 2, 2030');
  assert.equal((await site.get('/?id=maybe')).text, 'never');
  assert.equal((await site.get('/?id=caught')).text, 'never');
  for (const id of ['day', 'count']) {
    assert.equal((await site.get(`/?id=${id}`)).status, 500);
    assert.match(site.logs.at(-1).err.message, /needs a value for "day"/);
  }
});

test('a broken message stops the start only if a view gives it to it.t', async () => {
  const problems = await problemsOf({
    files: {
      'foyer.xml': '<foyer><message id="a" value="{n, plural"/><message id="b" value="{"/></foyer>',
      'views/a.eta': `${withModel}<%= it.t('a') %><%= it.messages.b %>`,
    },
  });
  assert.equal(problems.length, 1);
  assert.match(problems[0].message, /"a" is not in ICU syntax.*views\/a\.eta:1/);
});

test("a translated message of a rule has the rule's tokens filled in", async (t) => {
  class Crew {
    @MinLength(3, { message: 'short' }) name!: string;
    @IsInt({ message: 'whole' }) size!: number;
  }
  @RequestMapping('/')
  class Crews {
    @Post() @Validate(Crew) add(_crew: Crew) {}
  }
  const messages = `<foyer>
    <message id="short" value="Use $constraint1 letters."/>
    <message id="short" locale="de" value="$value hat keine $constraint1 Zeichen."/>
    <message id="whole" value="A whole number, please."/>
    <message id="whole" locale="de" value="$property: $value ist keine Zahl."/>
  </foyer>`;
  const site = await serve(t, { files: { 'foyer.xml': messages }, classes: [Language, Crews] });
  const errorsAt = async (path) => {
    const request = { form: { name: 'Al', size: '$target' }, headers: { accept: '*/*' } };
    return (await site.post(path, request)).json.errors;
  };
  assert.deepEqual(await errorsAt('/'), {
    name: ['Use 3 letters.'],
    size: ['A whole number, please.'],
  });
  assert.deepEqual(await errorsAt('/?lang=de'), {
    name: ['Al hat keine 3 Zeichen.'],
    size: ['size: $target ist keine Zahl.'],
  });
});

test('a day from a form stays that day in every time zone, and a moment is local', async (t) => {
  const { TZ } = process.env;
  t.after(() => (TZ === undefined ? delete process.env.TZ : (process.env.TZ = TZ)));
  const messages = `<foyer>
    <message id="day" value="{at, date, long}"/>
    <message id="moment" value="{at, date, long}, {at, time, ::HHmm}"/>
  </foyer>`;
  const cases = [
    ['America/New_York', 'day', '2020-03-01', 'March 1, 2020'],
    ['Pacific/Kiritimati', 'day', '2020-03-01', 'March 1, 2020'],
    ['America/New_York', 'day', '1950-03-01', 'March 1, 1950'],
    ['Europe/Berlin', 'day', '2020-03-01T00:00', 'March 1, 2020'],
    ['America/New_York', 'day', '2020-03-01T01:00Z', 'February 29, 2020'],
    ['America/New_York', 'moment', '2020-03-01', 'February 29, 2020, 19:00'],
  ];
  const answer = (ctx) => text(ctx.t(ctx.query.id, { at: new Date(ctx.query.at) }));
  for (const [zone, id, at, expected] of cases) {
    process.env.TZ = zone;
    const site = await serve(t, { files: { 'foyer.xml': messages }, classes: [handlerOf(answer)] });
    assert.equal((await site.get(`/?id=${id}&at=${at}`)).text, expected, `${zone} ${at}`);
  }
});

test('an apostrophe that turns a value into plain text gets a warning', async (t) => {
  const messages = `<foyer>
    <message id="quoted" value="The name '{name}' is taken."/>
    <message id="elided" locale="fr" value="Le bateau d'{owner}"/>
    <message id="doubled" value="The name ''{name}'' is Ann's."/>
    <message id="braces" value="Write '{'name'}'."/>
  </foyer>`;
  const classes = [handlerOf((ctx) => text(ctx.t(ctx.query.id, { name: 'Ida' })))];
  const site = await serve(t, { files: { 'foyer.xml': messages }, classes });
  const warnings = site.logs.filter(({ code }) => code === 'no-effect');
  assert.deepEqual(
    warnings.map(({ msg }) => /"(\w+)", the apostrophe before (\S+)/.exec(msg)?.slice(1)),
    [
      ['quoted', '{name}'],
      ['elided', '{owner}'],
    ],
  );
  assert.equal((await site.get('/?id=doubled')).text, "The name 'Ida' is Ann's.");
  assert.equal((await site.get('/?id=braces')).text, 'Write {name}.');
});

test('a language that middleware sets also holds where a guard refuses', async (t) => {
  const files = {
    'foyer.xml': xml.replace('</foyer>', '<guard pattern="/*" role="*"/></foyer>'),
    'views/error.eta': `${withModel}<%= it.status %> <%= it.t('short') %>`,
  };
  const site = await serve(t, { files, middleware: [new Language().doFilter] });
  const page = await site.get('/?lang=de', { headers: { accept: 'text/html' } });
  assert.equal(page.text, '401 Das ist zu kurz.');
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import * as is from 'class-validator';
import {
  Delete,
  InvalidForm,
  Get,
  Param,
  Post,
  Query,
  RequestMapping,
  Type,
  Validate,
  view,
} from 'foyer-mvc';
import { browser } from '../support/http.js';
import { problemsOf, serve } from '../support/serve.js';
import { attributesIn, controlsIn, elementsIn, fieldsOf, serveForm, withModel } from './support.js';

class Note {
  @is.MinLength(3) text!: string;
}

@RequestMapping('/notes')
class Notes {
  @Get() list(@Query('q') _q?: string, @Query('page') _page?: number) {
    return view('notes');
  }
  @Post('/:id') @Validate(Note, { view: 'notes' }) update(@Param('id') _id: number, _note: Note) {}
  @Post() @Validate(Note, { view: 'notes' }) add(_note: Note) {}
  @Delete('/:id') remove() {}
}

function formOf(call, ...fields) {
  return `<% { const form = it.formFor(${call}) %><form <%~ form.attributes %>>${fieldsOf(...fields)}</form><% } %>`;
}

function serveNotes(t, page, files = {}) {
  return serve(t, { classes: [Notes], files: { 'views/notes.eta': withModel + page, ...files } });
}

test('the action follows the route as it is deployed', async (t) => {
  const xml = '<foyer contextPath="/app"><request ref="Notes" path="/board"/></foyer>';
  const page = formOf("'Notes.update', { params: { id: 4, back: 'a&b' } }");
  const site = await serveNotes(t, page, { 'foyer.xml': xml });
  assert.deepEqual(elementsIn((await site.get('/app/board')).text), [
    { tag: 'form', action: '/app/board/4?back=a%26b', method: 'post', text: '' },
  ]);
});

test('a form for a route that takes neither GET nor POST stops the start', async () => {
  const files = { 'views/notes.eta': `${withModel}\n${formOf("'Notes.remove'")}` };
  const [problem, ...others] = await problemsOf({ classes: [Notes], files });
  assert.deepEqual([problem.code, others], ['bad-form', []]);
  assert.match(problem.message, /"Notes.remove" takes only DELETE/);
});

test('of several forms on a page, only the one that was sent shows errors', async (t) => {
  const rows = [1, 2].map((id) =>
    formOf(`'Notes.update', { params: { id: ${id} }, values: { text: 'row ${id}' } }`, 'text'),
  );
  const site = await serveNotes(t, rows.join('') + formOf("'Notes.add'", 'text'));
  const stateAfter = async (path) => {
    const controls = controlsIn((await site.post(path, { form: 'text=x', headers: browser })).text);
    assert.equal(new Set(controls.map(({ id }) => id)).size, 3);
    return controls.map((it) => `${it.value ?? ''}${'autofocus' in it ? '!' : ''}`);
  };
  assert.deepEqual(await stateAfter('/notes/2'), ['row 1', 'x!', '']);
  assert.deepEqual(await stateAfter('/notes'), ['row 1', 'row 2', 'x!']);
});

test('a search form shows what was searched for, and keeps its parameters', async (t) => {
  const site = await serveNotes(
    t,
    formOf("'Notes.list', { params: { sort: 'new' } }", 'q', 'page'),
  );
  const { text } = await site.get('/notes?sort=new&q=milk&page=2');
  assert.equal(elementsIn(text, 'form')[0].method, 'get');
  assert.deepEqual(
    controlsIn(text).map(({ type, name, value }) => [type, name, value]),
    [
      ['hidden', 'sort', 'new'],
      ['text', 'q', 'milk'],
      ['number', 'page', '2'],
    ],
  );
});

test('markup in labels, hints, options, values and messages stays text', async (t) => {
  const markup = `"'></textarea></select><img src=x>&amp;`;
  class Anything {
    @is.Equals('no', { message: markup }) one!: string;
  }
  const types = ['text', 'hidden', 'textarea', 'select', 'radio', 'checkbox'];
  const fields = types.map((type) => {
    const options = `{ type: '${type}', label: it.markup, hint: it.markup, options: [[it.markup, it.markup]], attributes: { title: it.markup } }`;
    return `<%~ form.field('one', ${options}) %><%~ form.input(it.markup, ${options}) %>`;
  });
  const given = { model: { markup }, values: { one: markup } };
  const site = await serveForm(t, Anything, fields.join(''), given);
  const failed = await site.post('/', { form: { one: markup }, headers: browser });

  for (const { text } of [await site.get('/'), failed]) {
    assert.deepEqual(elementsIn(text, 'img'), []);
    const words = elementsIn(text, 'label', 'legend', 'p', 'option').map((it) => it.text.trim());
    assert.deepEqual([...new Set(words.filter(Boolean))], [markup]);
    const shown = controlsIn(text, 'one').filter(({ tag }) => tag !== 'select');
    assert.deepEqual(
      shown.map((it) => it.value ?? it.text),
      Array(5).fill(markup),
    );
  }
  assert.equal(elementsIn(failed.text, 'p').filter((p) => p.class === 'error').length, 6);
});

test('what was typed wins, even if it is blank or does not fit, but no password is sent', async (t) => {
  class Account {
    @is.IsOptional() @is.IsString() nickname?: string;
    @is.IsInt() age!: number;
    @is.IsDate() since!: Date;
    @is.IsString() newPassword!: string;
    @is.IsString() pin!: string;
    @is.IsBoolean() isActive = true;
    @is.IsInt() pageSize = 20;
  }
  const fields = fieldsOf('nickname', 'age', 'since', 'newPassword', 'isActive', 'pageSize', [
    'pin',
    { type: 'password' },
  ]);
  const values = { nickname: 'Bo', age: 0, since: new Date('2030-01-02'), newPassword: 'secret' };
  const site = await serveForm(t, Account, fields, { values });
  const shown = ({ text }) =>
    controlsIn(text).map(
      (it) => `${it.type}:${it.type === 'checkbox' ? 'checked' in it : (it.value ?? '')}`,
    );

  assert.equal(
    shown(await site.get('/')).join(' '),
    'text:Bo number:0 date:2030-01-02 password: checkbox:true number:20 password:',
  );
  const form = 'nickname=&age=abc&since=2030-02-31&newPassword=secret&pin=secret&pageSize=5';
  assert.equal(
    shown(await site.post('/', { form, headers: browser })).join(' '),
    'text: text:abc text:2030-02-31 password: checkbox:false number:5 password:',
  );
});

test('the errors of a nested field are at that field, however its name is spelled', async (t) => {
  class Order {
    @is.ValidateNested() @Type(() => Note) lines!: Note[];
  }
  const site = await serveForm(t, Order, fieldsOf('lines.0.text', 'lines[1][text]'));
  const form = { 'lines.0.text': 'good', 'lines[1][text]': 'x' };
  const { text } = await site.post('/', { form, headers: browser });
  const [good, bad] = controlsIn(text);
  assert.deepEqual([good.value, good['aria-invalid']], ['good', undefined]);
  assert.deepEqual([bad.value, bad['aria-invalid']], ['x', 'true']);
  const note = elementsIn(text).find(({ id }) => id === bad['aria-describedby']);
  assert.match(note.text, /longer than or equal to 3/);
});

test('options may be values, pairs, records, a Map or an object', async (t) => {
  const spellings = [
    "[[1, 'A'], [2, 'B']]",
    "[{ id: 1, name: 'A' }, { value: 2, label: 'B' }]",
    "new Map([[1, 'A'], [2, 'B']])",
    "{ 1: 'A', 2: 'B' }",
  ];
  const fields = spellings.map((options) => `<%~ form.input('text', { options: ${options} }) %>`);
  const site = await serveForm(t, Note, fields.join(''), { values: { text: { id: 2 } } });
  const options = elementsIn((await site.get('/')).text, 'option');
  assert.equal(
    options.map((it) => `${it.value}${it.text}${'selected' in it ? '*' : ''}`).join(),
    Array(4).fill(',1A,2B*').join(),
  );
});

test('a field that cannot be built is an error that says what to write', async (t) => {
  class Order {
    @is.ValidateNested() note!: Note;
  }
  const cases = [
    [['note'], /has fields of its own/],
    [['note.text', { type: 'select' }], /needs options/],
    [['note.text', { options: [{ code: 1 }] }], /Write it as { value, label }/],
    [['note.text', { options: 'a,b' }], /must be a list/],
    [['note.text', { attributes: { 'a b': 1 } }], /cannot be the name of an attribute/],
  ];
  const model = { fields: cases.map(([field]) => field) };
  const site = await serveForm(t, Order, "<%~ form.field(...it.fields[it.parameter('n')]) %>", {
    model,
  });
  for (const [index, [, expected]] of cases.entries()) {
    assert.equal((await site.get(`/?n=${index}`)).status, 500);
    assert.match(site.logs.at(-1).err.message, expected);
  }
});

test('views/foyer/field.eta replaces the markup around every control', async (t) => {
  const own = `${withModel}<li title="<%= it.locale %>"><%= it.field.label %><%= it.field.required ? '*' : '' %>
    <%~ it.field.controlWith({ class: 'box' }) %><i id="<%= it.field.errorId %>"><%= it.field.errors.length %></i></li>`;
  const fields = fieldsOf(['text', { attributes: { class: 'wide', minLength: false } }]);
  const site = await serveForm(t, Note, fields, { files: { 'views/foyer/field.eta': own } });
  const { text } = await site.post('/', { form: 'text=x', headers: browser });
  const [item] = elementsIn(text, 'li');
  assert.deepEqual([item.title, item.text.replace(/\s/g, '')], ['en', 'Text*1']);
  assert.deepEqual(attributesIn(text, 'text'), {
    type: 'text',
    required: '',
    autofocus: '',
    value: 'x',
    class: 'box wide',
    'aria-invalid': 'true',
    'aria-describedby': elementsIn(text, 'i')[0].id,
  });
});

test('a value that was cleared in a list does not come back', async (t) => {
  class Tags {
    @is.MinLength(3, { each: true }) tags!: string[];
  }
  const values = { tags: ['one', 'two'] };
  const site = await serveForm(t, Tags, fieldsOf('tags.0', 'tags.1'), { values });
  const { text } = await site.post('/', { form: 'tags.0=x&tags.1=', headers: browser });
  assert.deepEqual(
    controlsIn(text).map(({ value }) => value),
    ['x', undefined],
  );
});

test('a day is shown as that day, and a moment survives saving, in any time zone', async (t) => {
  class Visit {
    @is.IsDate() at!: Date;
  }
  const { TZ } = process.env;
  t.after(() => (TZ === undefined ? delete process.env.TZ : (process.env.TZ = TZ)));
  const fields = fieldsOf(
    ['local', { type: 'date' }],
    ['utc', { type: 'date' }],
    ['at', { type: 'datetime-local' }],
  );
  for (const zone of ['Asia/Tokyo', 'America/Lima']) {
    process.env.TZ = zone;
    const at = new Date('2030-01-02T23:04:05Z');
    const values = { local: new Date(2030, 0, 2), utc: new Date('2030-01-02'), at };
    const site = await serveForm(t, Visit, fields, { values });
    const [local, utc, moment] = controlsIn((await site.get('/')).text).map(({ value }) => value);
    assert.deepEqual([local, utc], ['2030-01-02', '2030-01-02'], zone);
    assert.equal((await site.post('/', { form: { at: moment } })).json.at, at.toISOString());
  }
});

test('errors reach the form by every way that shows it again', async (t) => {
  @RequestMapping('/')
  class Ways {
    @Get() edit() {
      return view('edit');
    }
    @Post('/thrown') @Validate(Note, { view: 'edit' }) thrown(_note: Note) {
      throw new InvalidForm({ text: 'Taken.' });
    }
    @Post('/shown') @Validate(Note, { show: 'edit' }) shown(_note: Note) {
      throw new InvalidForm({ text: 'Taken.' });
    }
    @Post('/manual') @Validate(Note) manual(note: Note) {
      return view('edit', { errors: { text: ['Taken.'] }, values: note });
    }
    @Post('/configured') configured() {}
  }
  const xml = `<foyer><request ref="Ways.configured">
    <validation parameterName="text" type="isEmptyOrNull" errorMessage="Taken."/>
    <forward key="validationError" url="/"/>
  </request></foyer>`;
  const ways = ['thrown', 'shown', 'manual', 'configured'];
  const page = withModel + ways.map((way) => formOf(`'Ways.${way}'`, 'text')).join('');
  const site = await serve(t, {
    classes: [Ways],
    files: { 'views/edit.eta': page, 'foyer.xml': xml },
  });
  for (const way of ways) {
    const { text } = await site.post(`/${way}`, { form: 'text=milk', headers: browser });
    const expected = ways.map((other) => (other === way ? 'milk' : undefined));
    assert.deepEqual(
      controlsIn(text).map(({ value }) => value),
      expected,
      way,
    );
    assert.deepEqual(
      elementsIn(text, 'p').map((p) => p.text),
      ['Taken.'],
      way,
    );
  }
});

import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Length } from 'class-validator';
import { Catch, Get, HttpError, InvalidForm, Param, Post, Query, redirect } from 'foyer-mvc';
import { RequestMapping, Roles, Validate, view, type Context } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { problemsOf, serve } from '../support/serve.js';

class Duplicate extends Error {}

class PetForm {
  @Length(2, 9, { message: 'Too short.' }) name!: string;
}

@RequestMapping('/pets')
class Pets {
  @Get('/:id/edit')
  async edit(@Param('id') id: number, @Query('tab') tab: string = 'main') {
    if (id === 404) throw new HttpError(404);
    return view('edit', { kinds: `cat,dog,${id},${tab}`, values: { name: 'Stored' } });
  }

  @Post('/:id')
  @Validate(PetForm, { show: 'edit' })
  update(form: PetForm) {
    if (form.name === 'Rex') throw new InvalidForm({ name: 'Taken.' });
    if (form.name === 'Max') return new InvalidForm({ name: 'Taken.' });
    if (form.name === 'Bo') throw new Duplicate();
    return redirect('/pets');
  }

  @Catch(Duplicate)
  duplicate() {
    throw new InvalidForm({ name: 'Taken.' });
  }

  @Roles('vet')
  blank(ctx: Context) {
    ctx.state.kinds = 'none';
    return 'edit';
  }

  @Post()
  @Validate(PetForm, { show: 'blank' })
  add(form: PetForm) {
    return { form };
  }
}

class Clinic {
  async doFilter(ctx, next) {
    ctx.state.clinic = '|North';
    await next();
  }
}

const files = {
  'views/edit.eta':
    '<%= it.kinds %>|<%= it.values.name %>|<%= it.errors.name %><%= it.clinic ?? "" %>',
};

async function servePets(t, xml = '') {
  const all = { ...files, 'foyer.xml': `<foyer>${xml}</foyer>` };
  const { post } = await serve(t, { classes: [Pets, Clinic], files: all, config: 'foyer.xml' });
  const submit = (path, name, user?) => post(path, { form: { name }, headers: browser, user });
  return { post, submit };
}

test('show calls the method with its arguments, and its view gets what was typed', async (t) => {
  const { submit, post } = await servePets(t);
  const failed = await submit('/pets/7?tab=more', 'x');
  assert.deepEqual([failed.status, failed.text], [422, 'cat,dog,7,more|x|Too short.']);
  const thrown = await submit('/pets/7', 'Rex');
  assert.deepEqual([thrown.status, thrown.text], [422, 'cat,dog,7,main|Rex|Taken.']);
  assert.equal((await submit('/pets/7', 'Tom')).status, 303);
  assert.equal((await submit('/pets/404', 'x')).status, 404);

  const { status, json } = await post('/pets/404', { json: { name: 'x' } });
  assert.deepEqual([status, json.errors], [422, { name: ['Too short.'] }]);
});

test('an InvalidForm that is returned, or that a @Catch throws, shows the form too', async (t) => {
  const { submit, post } = await servePets(t);
  for (const name of ['Max', 'Bo']) {
    const { status, text } = await submit('/pets/7', name);
    assert.deepEqual([status, text], [422, `cat,dog,7,main|${name}|Taken.`]);
    assert.deepEqual((await post('/pets/7', { json: { name } })).json.errors, { name: ['Taken.'] });
  }
});

test('a method without a route shows the form, behind its own guards', async (t) => {
  const { submit } = await servePets(t);
  assert.equal((await submit('/pets', 'x', 'guest')).status, 403);
  const { status, text } = await submit('/pets', 'x', 'vet');
  assert.deepEqual([status, text], [422, 'none|x|Too short.']);
});

test('what XML demands of the page holds when it shows a failed form', async (t) => {
  for (const xml of [
    '<request ref="Pets.edit"><security role="vet"/></request>',
    '<guard pattern="/pets/7/edit" role="vet"/>',
  ]) {
    const { submit } = await servePets(t, xml);
    assert.equal((await submit('/pets/7', 'x', 'guest')).status, 403, xml);
    assert.equal((await submit('/pets/7', 'x', 'vet')).status, 422, xml);
    assert.equal((await submit('/pets/7', 'Tom', 'guest')).status, 303, xml);
  }
});

test('the filters of the page run around it, and what was typed still wins', async (t) => {
  for (const xml of [
    '<request ref="Pets.edit"><filter class="Clinic"/></request>',
    '<path pattern="/pets/*"><filter class="Clinic"/><timeout after="1h"/></path>',
  ]) {
    const { submit } = await servePets(t, xml);
    const { status, text } = await submit('/pets/7', 'x');
    assert.deepEqual([status, text], [422, 'cat,dog,7,main|x|Too short.|North'], xml);
  }
});

test("the page's outcome is its own route's, inside a timeout too", async (t) => {
  @RequestMapping('/vets')
  class Vets {
    @Get() edit() {
      return 'success';
    }
    @Post() @Validate(PetForm, { show: 'edit' }) save() {}
  }
  const xml = `<foyer><request ref="Vets"><timeout after="1h"/></request>
    <request ref="Vets.edit"><forward key="success" url="/WEB-INF/vet.jsp"/></request></foyer>`;
  const all = { 'views/vet.eta': '<%= it.errors.name %>', 'foyer.xml': xml };
  const { post } = await serve(t, { classes: [Vets], files: all });
  const { status, text } = await post('/vets', { form: { name: 'x' }, headers: browser });
  assert.deepEqual([status, text], [422, 'Too short.']);
});

test('a show that cannot work stops the start', async () => {
  for (const [options, expected] of [
    [{ show: 'edti' }, /has no "edti".*"edit"/],
    [{ show: 'edit', view: 'edit' }, /Remove one/],
    [{ show: 'save' }, /a show of its own/],
    [{ show: 'edit' }, /needs the path parameter "id"/],
    [{ show: 'other' }, /no route for GET/],
  ]) {
    @RequestMapping()
    class Broken {
      @Get('/:id') edit() {}
      @Post('/other') @Validate(PetForm) other(_form: PetForm) {}
      @Post('/save') @Validate(PetForm, options) save(_form: PetForm) {}
    }
    const problems = await problemsOf({ classes: [Broken], files });
    assert.match(problems.map(({ message }) => message).join('\n'), expected);
  }
});

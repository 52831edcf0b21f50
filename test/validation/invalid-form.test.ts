import assert from 'node:assert/strict';
import { test } from 'node:test';
import { IsEmail } from 'class-validator';
import { InvalidForm, Post, RequestMapping, Validate } from 'foyer-mvc';
import { browser } from '../support/http.js';
import { serve } from '../support/serve.js';

class SignUp {
  @IsEmail() email!: string;
}

class Taken extends InvalidForm {}

@RequestMapping()
class Accounts {
  @Post('/join')
  @Validate(SignUp, { view: 'join' })
  async join(form: SignUp) {
    throw new Taken({ email: form.email.startsWith('id') ? 'taken' : 'That <address> is taken.' });
  }

  @Post('/bare')
  bare() {
    throw new InvalidForm({ code: ['Too old.', 'Used.'] });
  }
}

const files = {
  'views/join.eta': '<%= it.values.email %>: <%= it.errors.email %>',
  'foyer.xml': '<foyer><message id="taken" value="Somebody has it."/></foyer>',
};

test('an InvalidForm is answered as a failed validation is', async (t) => {
  const { post, logs } = await serve(t, { classes: [Accounts], files, config: 'foyer.xml' });
  const page = await post('/join', { form: { email: 'a@example.com' }, headers: browser });
  assert.deepEqual(
    [page.status, page.text],
    [422, 'a@example.com: That &lt;address&gt; is taken.'],
  );

  const thrown = await post('/join', { json: { email: 'id@example.com' } });
  const failed = await post('/join', { json: { email: 'id' } });
  assert.deepEqual(thrown.json, { ...failed.json, errors: { email: ['Somebody has it.'] } });
  assert.deepEqual(
    logs.filter(({ level }) => level >= 40),
    [],
  );
});

test('an InvalidForm needs no form', async (t) => {
  const { post } = await serve(t, { classes: [Accounts], files });
  const { status, json } = await post('/bare', { form: { code: '1' } });
  assert.deepEqual([status, json.errors], [422, { code: ['Too old.', 'Used.'] }]);
  assert.match((await post('/bare', { headers: browser })).text, /Too old\./);
});

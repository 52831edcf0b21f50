import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Allow } from 'class-validator';
import { Body, Roles, Service, text, Validate } from 'foyer-mvc';
import { testApp } from 'foyer-mvc/testing';
import { applicationWith, foyer } from '../../cli/support.js';
import { folderWith } from '../../support/folders.js';
import { problemsOf, serve } from '../../support/serve.js';
import { rulesFile } from './support.js';

@Service()
class Hours {
  check() {
    return text('closed');
  }
}

class Always extends Hours {
  check() {
    return text('open');
  }
}

const calling = (scope = '') =>
  rulesFile(`<request pattern="/door.*">
    <invocation bean-class="Hours" method-name="check" ${scope && `scope="${scope}"`}/>
  </request>`);
const swapFor = (name) => `<foyer><service type="Hours" class="${name}"/></foyer>`;

for (const scope of ['', 'request', 'session', 'application']) {
  test(`a swap and a test's binding hold for a bean in ${scope || 'no'} scope`, async (t) => {
    const classes = [Hours, Always];
    const files = { ...calling(scope), 'foyer.xml': swapFor('Always') };
    assert.equal((await (await serve(t, { classes, files })).get('/door')).text, 'open');

    const bind = (container) => container.bind(Hours).toConstantValue(new Always());
    const site = await testApp({ root: folderWith(calling(scope)), classes, bind });
    t.after(() => site.close());
    assert.equal((await site.get('/door')).text, 'open');
  });
}

test('a bean is not swapped for one whose guards or form would be lost', async () => {
  class Visit {
    @Allow() name!: string;
  }
  class Strict extends Hours {
    @Roles('admin') @Validate(Visit) check(@Body() _visit?: Visit) {}
  }
  const files = { ...calling(), 'foyer.xml': swapFor('Strict') };
  const problems = await problemsOf({ classes: [Hours, Strict], files });
  assert.deepEqual(
    problems.map(({ code }) => code),
    ['unguarded-route', 'bad-form'],
  );
});

test('diff reports the swap of a bean that stands before a page', async () => {
  const project = applicationWith({
    'app/hours.js': 'export class Hours { check() {} } export class Always extends Hours {}',
    'public/door.txt': '',
    'swap.xml': swapFor('Always'),
    ...calling(),
  });
  const { code, stdout } = await foyer(project, 'diff swap.xml');
  assert.equal(code, 1, stdout);
  assert.match(stdout, /Hours.check is swapped for Always/);
});

test('an exempt extension does not open a rule during maintenance', async (t) => {
  const xml = `<foyer><path pattern="/*"><unavailable/></path>
    <path pattern="*.css"><unavailable remove="true"/></path></foyer>`;
  const { get } = await serve(t, { classes: [Hours], files: { ...calling(), 'foyer.xml': xml } });
  assert.equal((await get('/door.css')).status, 503);
});

import assert from 'node:assert/strict';
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { edit } from '../cli/installing.js';
import { applicationWith, foyer, runIn } from '../cli/support.js';
import { blocksIn, readPage } from '../project/manual.js';
import { folderWith, repository, writeFiles } from '../support/folders.js';
import { built, clinicWith, model, tsc } from './clinic.js';
import { rightFiles } from './mistakes.js';

const placesIn = (problems) => problems.map(({ place, code }) => `${place} ${code}`);

for (const [page, view] of [
  ['README.md', 'views/owner.eta'],
  ['docs/checked-views.md', 'views/owners/show.eta'],
]) {
  test(`${page} shows the real report of its mistyped view`, async () => {
    const nodes = await readPage(page);
    const shown = blocksIn(nodes, 'text').find(({ value }) => value.includes('foyer check'));
    const project = await built(clinicWith({ [view]: blocksIn(nodes, 'eta')[0].value }));
    const { stdout } = await foyer(project, 'check');
    assert.equal(stdout, `${shown.value.replace(/.*\n/, '')}\n`);
  });
}

test('after "foyer types", tsc knows views and routes, and check ignores old declarations', async () => {
  const wrong = `import { view, type Context } from 'foyer-mvc';
export const page = view('show', { owner: 7 });
export const link = (ctx: Context) => ctx.urlFor('Owners.show', {});`;
  const project = await built(clinicWith({ ...rightFiles, 'src/wrong.ts': wrong }));
  assert.equal((await foyer(project, 'types')).stdout, 'Wrote src/foyer-types.d.ts.\n');
  const again = await foyer(project, 'types --json');
  assert.deepEqual(again.json, { file: 'src/foyer-types.d.ts', changed: false });

  const { stdout } = await tsc(project, ['--noEmit']);
  assert.deepEqual(stdout.match(/^\S+\(\d+/gm), ['src/wrong.ts(2', 'src/wrong.ts(3']);

  edit(join(project, 'src/wrong.ts'), wrong, "import { view } from 'foyer-mvc'; view('fresh');");
  writeFiles(project, { 'views/fresh.eta': '' });
  const checked = await foyer(project, 'check --strict');
  assert.deepEqual([checked.code, checked.stdout], [0, '0 problems, 0 warnings.\n']);
});

test('a mistake of syntax has its place, and never passes for a clean check', async () => {
  const typed = (text) => model('{ a: number }') + text;
  const project = await built(
    clinicWith({
      'views/a.eta': typed('<% if (it.a) { %>\n<% for (;;) { %><% } %>'),
      'views/b.eta': typed('<p><%= it.a </p>\n<%= it.a %>'),
      'views/c.eta': typed('<% } %>'),
      'views/d.eta': typed('<%= it.a %>\n<% const b: number = 1 %>'),
      'views/e.eta': typed('<%= it.a; %>'),
      'views/f.eta': model('{ a: string[ }'),
      'views/g.eta': typed('<%# A comment %>'),
      'views/h.eta': typed('<%= await it.a %>'),
      'views/i.eta': typed('<%= it.a // why\n%>'),
    }),
  );
  const { json } = await foyer(project, 'check --json');
  assert.deepEqual(placesIn(json.problems), [
    'views/a.eta:2:14 bad-view',
    'views/b.eta:2:4 bad-view',
    'views/c.eta:2:4 bad-view',
    'views/d.eta:3:10 bad-view',
    'views/e.eta:2:5 bad-view',
    'views/g.eta:2:1 bad-view',
    'views/h.eta:2:5 bad-view',
    'views/i.eta:2:5 bad-view',
    'views/f.eta:1:29 bad-model',
  ]);
  assert.match(json.skipped, /TypeScript stopped/);

  for (const name of 'abcdefghi') rmSync(join(project, `views/${name}.eta`));
  writeFiles(project, { 'src/unfinished.ts': 'const a = ;' });
  const second = await foyer(project, 'check --json');
  assert.deepEqual(placesIn(second.json.problems), ['src/unfinished.ts:1:11 view-type']);
});

test('a page that needs a model, and a stray key of InvalidForm, fail only --strict', async () => {
  const project = clinicWith({ 'views/pages/about.eta': model('{ year: number }') });
  const owners = join(project, 'src/owners.ts');
  edit(owners, 'Get, Param', 'Get, InvalidForm, Param');
  edit(
    owners,
    "return redirect(ctx.urlFor('Owners.list'",
    "if (form.email) throw new InvalidForm({ emial: 'Taken' });\n$&",
  );
  const { code, json } = await foyer(await built(project), 'check --json --strict');
  assert.deepEqual(json.problems, []);
  assert.match(
    placesIn(json.warnings).join(),
    /^src\/owners.ts:\d+:45 doubtful-name,views\/pages\/about.eta:1:8 doubtful-view$/,
  );
  assert.equal(code, 1);
});

test('without the source it says that it skipped types, and still warns', async () => {
  const project = await built(
    clinicWith({ 'views/a.eta': `${model('{}')}<%= it.urlFor('Owners.show') %>` }),
  );
  rmSync(join(project, 'src'), { recursive: true });
  const { code, stdout } = await foyer(project, 'check');
  assert.match(
    stdout,
    /^Skipped the types of views, since the source .* is not here\.\n\nviews\/a.eta:2:8 {2}warning/,
  );
  assert.equal(code, 0);

  rmSync(join(project, 'tsconfig.json'));
  const types = await foyer(project, 'types');
  assert.equal(types.stderr, 'foyer: No types were written: there is no tsconfig.json here.\n');
  assert.equal(types.code, 2);
});

test('an application without @model needs no compiler, and may have an it.t of its own', async () => {
  const project = applicationWith({
    'tsconfig.json': 'not even JSON',
    'app/hello.js':
      'export class Hello { handleRequest(ctx) { ctx.state.t = String; return "a"; } }',
    'foyer.xml': '<foyer><request id="h" path="/" handlerClass="Hello"/></foyer>',
    'views/a.eta': "<%= it.t('hello') %><%= it.messages.length %>",
  });
  assert.equal((await foyer(project, 'check --strict')).stdout, '0 problems, 0 warnings.\n');
});

test('a server renders a view with @model where the checker is not even installed', async () => {
  const folder = folderWith(
    {
      'package.json': readFileSync(join(repository, 'package.json')),
      'views/pages/a.eta': `${model('{}')}<%~ it.json(7) %>`,
      'main.js': `import { testApp } from 'foyer-mvc/testing';
        const site = await testApp({ classes: [] });
        console.log(import.meta.resolve('foyer-mvc').includes('foyer-test-'), (await site.get('/a')).text);
        await site.close();`,
    },
    join(repository, 'build'),
  );
  const filter = (path) => !/dist[\\/](checker|cli)\b/.test(path);
  cpSync(join(repository, 'dist'), join(folder, 'dist'), { recursive: true, filter });
  const { stdout, stderr } = await runIn(folder, process.execPath, ['main.js']);
  assert.equal(stdout, 'true 7\n', stderr);
});

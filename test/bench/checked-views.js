// Times "foyer check" on an application with 200 checked views, against tsc on the same one.
// node test/bench/checked-views.js [FOLDER_OF_ANOTHER_TYPESCRIPT]
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const repository = fileURLToPath(new URL('../..', import.meta.url));
const typescript = resolve(process.argv[2] ?? join(repository, 'node_modules/typescript'));
const [resources, rounds, target] = [50, 5, 2];

const source = (n) => `
import { IsEmail, Length } from 'class-validator';
import { Get, Param, Post, redirect, RequestMapping, Validate, view } from 'foyer-mvc';
import type { Context, Result } from 'foyer-mvc';

export interface Item { id: number; name: string; email: string; parts: { label: string }[] }
const items: Item[] = [];

export class Form${n} {
  @Length(1, 40) name!: string;
  @IsEmail() email!: string;
}

@RequestMapping('/items${n}')
export class Items${n} {
  @Get() list(): Result { return view('r${n}/list', { items }); }
  @Get('/:id') show(@Param('id') id: number): Result { return view('r${n}/show', { item: items[id] }); }
  @Get('/:id/edit') edit(@Param('id') id: number): Result { return view('r${n}/edit', { item: items[id] }); }
  @Post('/:id') @Validate(Form${n})
  update(@Param('id') id: number, form: Form${n}, ctx: Context): Result {
    Object.assign(items[id], form);
    return redirect(ctx.urlFor(Items${n}, 'show', { id }));
  }
}
`;

function filesOf(n) {
  const item = `import('../../src/items${n}.js').Item`;
  const page = (type) =>
    `<% /** @model {${type}} */ %>\n<% layout('/layout', { title: 'Items' }) %>\n`;
  return {
    [`src/items${n}.ts`]: source(n),
    [`views/r${n}/list.eta`]: `${page(`{ items: ${item}[] }`)}
      <% for (const item of it.items) { %><%~ include('card', { item }) %><% } %>
      <% if (it.items.length === 0) { %><p><%= it.t('empty') %></p><% } %>`,
    [`views/r${n}/card.eta`]: `<% /** @model {{ item: ${item} }} */ %>
      <a href="<%= it.urlFor('Items${n}.show', { id: it.item.id }) %>"><%= it.item.name %></a>`,
    [`views/r${n}/show.eta`]: `${page(`{ item: ${item} }`)}<%~ include('card') %><p><%= it.item.email %></p>
      <% for (const part of it.item.parts) { %><li><%= part.label.toUpperCase() %></li><% } %>
      <a href="<%= it.urlFor('Items${n}.edit', { id: it.item.id }) %>">Edit</a>`,
    [`views/r${n}/edit.eta`]: `${page(`{ item: ${item} }`)}
      <% const form = it.formFor('Items${n}.update', { params: { id: it.item.id }, values: it.item }) %>
      <form <%~ form.attributes %>><%~ form.field('name') %><%~ form.field('email', { label: 'Email' }) %></form>`,
  };
}

const files = Object.assign(
  {
    'package.json': '{ "type": "module", "main": "dist/main.js" }',
    'tsconfig.json': JSON.stringify({
      extends: 'foyer-mvc/tsconfig.json',
      compilerOptions: { rootDir: 'src', outDir: 'dist' },
      include: ['src'],
    }),
    'foyer.xml': '<foyer><message id="empty" value="Nothing here"/></foyer>',
    'src/main.ts': "import { bootstrap } from 'foyer-mvc';\nawait bootstrap();\n",
    'views/layout.eta': '<% /** @model {{ title: string }} */ %><%= it.title %><%~ it.body %>',
  },
  ...Array.from({ length: resources }, (_, n) => filesOf(n)),
);

mkdirSync(join(repository, 'build'), { recursive: true });
const cwd = mkdtempSync(join(repository, 'build/checked-views-'));
process.on('exit', () => rmSync(cwd, { recursive: true }));
for (const [name, text] of Object.entries(files)) {
  mkdirSync(dirname(join(cwd, name)), { recursive: true });
  writeFileSync(join(cwd, name), text);
}
mkdirSync(join(cwd, 'node_modules'));
symlinkSync(typescript, join(cwd, 'node_modules/typescript'));

function run(script, ...args) {
  const start = performance.now();
  const output = execFileSync(process.execPath, [script, ...args], { cwd, encoding: 'utf8' });
  return { seconds: (performance.now() - start) / 1000, output };
}

const tsc = join(typescript, 'bin/tsc');
const times = { tsc: [], check: [] };
for (let round = 0; round < rounds; round++) {
  times.tsc.push(run(tsc).seconds);
  const { seconds, output } = run(join(repository, 'dist/cli/main.js'), 'check', '--strict');
  if (output !== '0 problems, 0 warnings.\n') throw new Error(output);
  times.check.push(seconds);
}

const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
const ratio = median(times.check) / median(times.tsc);
console.log(`TypeScript ${run(tsc, '--version').output.trim()}, median of ${rounds} rounds`);
console.log(`tsc          ${median(times.tsc).toFixed(2)} s`);
console.log(`foyer check  ${median(times.check).toFixed(2)} s`);
console.log(`ratio        ${ratio.toFixed(2)} (target: at most ${target})`);
process.exitCode = ratio <= target ? 0 : 1;

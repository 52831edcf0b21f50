// An application with 200 checked views, and the time that a command takes in it.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { repository } from './build.js';

const resources = 50;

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

function writeApplication(typescript) {
  mkdirSync(join(repository, 'build'), { recursive: true });
  const folder = mkdtempSync(join(repository, 'build/checked-views-'));
  process.on('exit', () => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(typescript, join(folder, 'node_modules/typescript'));
  return folder;
}

/** Of all child processes that have ended, with their own children. */
function childrenCpuMilliseconds() {
  const columns = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return (Number(columns[13]) + Number(columns[14])) * 10;
}

export function prepareChecking({ command }, { byCpu, typescript: given }) {
  const typescript = resolve(given ?? join(repository, 'node_modules/typescript'));
  const cwd = writeApplication(typescript);
  const run = (args) => execFileSync(process.execPath, args, { cwd, encoding: 'utf8' });
  const tsc = [join(typescript, 'bin/tsc')];
  const check = [join(repository, 'dist/cli/main.js'), 'check', '--strict'];
  const [args, expected] = command === 'tsc' ? [tsc, ''] : [check, '0 problems, 0 warnings.\n'];
  const now = byCpu ? childrenCpuMilliseconds : () => performance.now();
  run(tsc);

  function measure() {
    const start = now();
    assert.equal(run(args), expected);
    return now() - start;
  }
  return { measure };
}

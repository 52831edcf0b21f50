import assert from 'node:assert/strict';
import { join } from 'node:path';
import { runIn } from '../cli/support.js';
import { projectWith, repository } from '../support/folders.js';

export const ownTypeScript = join(repository, 'node_modules/typescript');
export const owner = "import('../src/owners.js').Owner";

export function model(type) {
  return `<% /** @model {${type}} */ %>\n`;
}

const owners = `
import { IsEmail, IsInt, IsOptional, Length, ValidateNested } from 'class-validator';
import { Get, Param, Post, redirect, RequestMapping, Type, Validate, view } from 'foyer-mvc';
import type { Context, Result } from 'foyer-mvc';

declare module 'foyer-mvc' {
  interface State {
    money: (cents: number) => string;
  }
}

export interface Owner {
  id: number;
  lastName: string;
  nickname?: string;
  born: Date;
  pets: { name: string; cents: number }[];
  fullName(): string;
}

export const ann = {} as Owner;

export class Visit {
  day = 1;
  get label() {
    return String(this.day);
  }
}

export class Pet {
  @Length(1, 20) name!: string;
}

export class OwnerForm {
  @Length(1, 40) lastName!: string;
  @IsOptional() @IsEmail() email?: string;
  @IsInt({ each: true }) @Type(() => Number) days!: number[];
  @ValidateNested() @Type(() => Pet) pets!: Pet[];
}

export class GuestForm {
  @IsEmail() email!: string;
}

@RequestMapping('/guests')
export class Guests {
  @Post()
  @Validate(GuestForm)
  add(form: GuestForm) {
    return form;
  }
}

@RequestMapping('/owners')
export class Owners {
  @Get()
  list(): Result {
    return view('list', { owners: [ann] });
  }

  @Get('/:id')
  show(@Param('id') id: number, ctx: Context): Result {
    ctx.state.anything = ctx.t('hello', { id });
    return view('show', { owner: ann });
  }

  @Post('/:id')
  @Validate(OwnerForm)
  update(form: OwnerForm, ctx: Context): Result {
    return redirect(ctx.urlFor(Owners, 'show', { id: 1, name: form.lastName }));
  }

  @Post()
  @Validate(OwnerForm)
  add(form: OwnerForm, ctx: Context): Result {
    return redirect(ctx.urlFor('Owners.list', { next: ctx.parameter('next') }));
  }
}
`;

/** A small application that is right, with more files over it. */
export function clinicWith(files = {}) {
  return projectWith({
    'package.json': '{ "type": "module", "main": "dist/main.js" }',
    'tsconfig.json': JSON.stringify({
      extends: 'foyer-mvc/tsconfig.json',
      compilerOptions: { rootDir: 'src', outDir: 'dist', noUnusedLocals: true },
      include: ['src'],
    }),
    'foyer.xml': `<foyer>
      <message id="hello" value="Hello"/><message id="nav.home" value="Home"/>
      <message id="pets" value="{count, plural, =0 {None} one {# pet of {name}} other {# pets of {name}}}"/>
      <message id="both" value="{a} and {b}"/>
      <message id="braces" value="{ not ICU"/>
      <url id="help" url="https://example.org/help"/>
    </foyer>`,
    'src/main.ts': "import { bootstrap } from 'foyer-mvc';\nawait bootstrap();\n",
    'src/owners.ts': owners,
    'views/layout.eta': `${model('{ title: string }')}<title><%= it.title %></title><%~ it.body %>`,
    'views/card.eta': `${model(`{ owner: ${owner}, wide?: boolean }`)}<%= it.owner.lastName %>`,
    'views/pair.eta': `${model('{ a: string, b: string }')}<%= it.a %><%= it.b %>`,
    'views/list.eta': `${model(`{ owners: ${owner}[] }`)}<%= it.owners.length %>`,
    'views/show.eta': `${model(`{ owner: ${owner} }`)}<%~ include('card') %>`,
    ...files,
  });
}

export function tsc(folder, args = [], typescript = ownTypeScript) {
  return runIn(folder, process.execPath, [join(typescript, 'bin/tsc'), ...args]);
}

export async function built(folder) {
  const { code, stdout } = await tsc(folder, ['--noCheck']);
  assert.equal(code, 0, stdout);
  return folder;
}

/** Takes the `‸` out of a file, and gives its place. */
export function marked(name, text) {
  const lines = text.slice(0, text.indexOf('‸')).split('\n');
  const place = `${name}:${lines.length}:${lines.at(-1).length + 1}`;
  return { name, place, text: text.replace('‸', '') };
}

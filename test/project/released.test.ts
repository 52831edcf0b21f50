// What applications that were written for release 0.1.0 rely on.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import ts from 'typescript';
import { projectWith, repository } from '../support/folders.js';
import { handlerOf } from '../support/handler.js';
import { serve } from '../support/serve.js';
import { programOf } from './compiler.js';

const ownMembers = `
import type { Context } from 'foyer-mvc';

declare module 'koa' {
  interface ExtendableContext {
    id: number;
    log: Console;
    locale?: Intl.Locale;
  }
  interface BaseContext {
    t(key: string, count: number): string;
  }
}

export function prepare(ctx: Context): AbortSignal {
  ctx.id = 7;
  ctx.log = console;
  ctx.locale = undefined;
  ctx.t = (key, count) => key.repeat(count);
  return ctx.signal;
}`;

test("an application's own types for id, log, locale and t win over Foyer's", () => {
  const file = join(projectWith({ 'members.ts': ownMembers }), 'members.ts');
  const program = programOf([file]);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(file));
  assert.deepEqual(
    errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, ' ')),
    [],
  );
});

test('a plug-in finds those names free on the context of the Koa application', async (t) => {
  const names = ['id', 'log', 'signal', 'locale', 't'];
  const { app, get } = await serve(t, {
    classes: [handlerOf((ctx) => names.map((name) => ctx[name]))],
  });
  for (const name of names) app.koa.context[name] ??= `own ${name}`;
  assert.deepEqual(
    (await get('/')).json,
    names.map((name) => `own ${name}`),
  );
});

test('classes that are given by hand start, though the scan finds only sources', async (t) => {
  const root = projectWith({ 'src/home.ts': '@RequestMapping()\nexport class Home {}' });
  const { get } = await serve(t, { root, scan: 'src', classes: [handlerOf(() => ({ ok: true }))] });
  assert.deepEqual((await get('/')).json, { ok: true });
});

test('npm installs Foyer beside any version of a package that the application already had', () => {
  const { peerDependencies } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
  const restricted = Object.keys(peerDependencies).filter((name) => peerDependencies[name] !== '*');
  assert.deepEqual(restricted, ['class-validator', 'inversify', 'redis']);
});

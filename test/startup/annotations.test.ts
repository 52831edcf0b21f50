import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { before, test } from 'node:test';
import { tsc } from '../checker/clinic.js';
import { foyer } from '../cli/support.js';
import { projectWith } from '../support/folders.js';
import { startApplication } from '../support/process.js';

const doubtful = [
  ["@Query('v') v: number[]", '{ type: Number }'],
  ["@Query('v') v: readonly boolean[] = []", '{ type: Boolean }'],
  ["ctx: Context, /* a, b */ @Query('v') v?: Array<Date>,", '{ type: Date }'],
  ["@Query('v') v: Id[]", '{ type: Number }'],
  ["@Header('v') v: number | undefined", '{ type: Number }'],
  ["@Query('v') v: 'a,b' | '|' = '|'", "{ type: ['a,b', '|'] }"],
  ["@Query('v') v: (-1 | 1)[]", '{ type: [-1, 1] }'],
  ["@Query('v') v: Order", "{ type: ['asc', 'desc'] }"],
  ["@Query('v') v: Shade", '{ type: Shade }'],
  ["@Query('v') v: Level[]", '{ type: Level }'],
  ["@Query('v') v: (typeof sizes)[number][]", '{ type: sizes }'],
  ["@Header('v') v: Array<number>=[]", '{ type: Number }'],
  ['@Body() v: Line[]', '@Validate([Line])'],
  ['@Body() v: Array<Readonly<Line>>', '@Validate([Line])'],
  ['@Body() v: Partial<Line>', '@Validate(Line, { partial: true })'],
  ['@Body() v: Line | undefined', '@Validate(Line)'],
];
const right = [
  "@Query('v') v: string[]",
  "@Query('v') v: Name[]",
  "@Query('v') v: Id",
  "@Query('v', { type: Number }) v: number[] = [1, 2]",
  "@Query('v', { type: Shade }) v: Shade",
  "@Query('v', { type: ['asc', 'desc'] }) v: Order",
  "@Header('v') v: string | undefined",
  '@Body() v: unknown[]',
  "@Body() v: Line['quantity']",
  '@Body() v: Record<string, Shape>',
];
const methods = [...doubtful.map(([parameters]) => parameters), ...right].map(
  (parameters, index) => `  @Post('/${index}')\n  m${index}(\n${parameters}\n) { return [v]; }`,
);
const handlers = `
import { Body, Header, Post, Query, RequestMapping, type Context } from 'foyer-mvc';
import { Color as Shade, Line, type Id, type Name, type Order, type Shape } from './kinds/index.js';

enum Level { Low, High }
const sizes = ['s', 'm'] as const;

@RequestMapping()
export class Doubts {
${methods.join('\n')}
}`;

const project = projectWith({
  'package.json': '{ "type": "module", "main": "dist/main.js" }',
  'tsconfig.json': JSON.stringify({
    extends: 'foyer-mvc/tsconfig.json',
    compilerOptions: { rootDir: 'src', outDir: 'dist' },
  }),
  'src/main.ts': "import { bootstrap } from 'foyer-mvc';\nawait bootstrap();\n",
  'src/doubts.ts': `\ufeff${handlers.replaceAll('\n', '\r\n')}`,
  'src/kinds/index.ts': "export * from './all.js';",
  'src/kinds/all.ts': `
    export enum Color { Red = 'red' }
    export type Order =
      | 'asc'
      | 'desc'
    export type Id = number;
    export type Name = string;
    export interface Shape { sides: number }
    export class Line { quantity = 1; }`,
});

before(async () => assert.equal((await tsc(project)).stdout, ''));

async function warnedAtStart(t, NODE_ENV) {
  const { output } = await startApplication(t, 'dist/main.js', { cwd: project, env: { NODE_ENV } });
  const lines = output.split('\n').filter((line) => line.includes('doubtful-parameter'));
  return lines.map((line) => Number(/Doubts\.m(\d+)/.exec(line)[1]));
}

test('"foyer check" warns of each type that promises more than is checked, with its fix', async () => {
  const { problems, warnings } = (await foyer(project, 'check --json')).json;
  assert.deepEqual(problems, []);
  assert.deepEqual(
    warnings.map(({ place, message }) => [
      place,
      /(?:Pass|Add) (.*?)(?:\.$|, or )/.exec(message)[1],
    ]),
    doubtful.map(([, fix], index) => [`Doubts.m${index}`, fix]),
  );
});

test('a server warns of arrays, and in development of all', async (t) => {
  assert.deepEqual(await warnedAtStart(t, 'production'), [0, 1, 2, 3, 6, 9, 10, 11]);
  assert.deepEqual(await warnedAtStart(t, 'development'), [...doubtful.keys()]);
});

test('without the source, the application starts and says nothing', async (t) => {
  rmSync(join(project, 'src'), { recursive: true });
  assert.deepEqual(await warnedAtStart(t, 'development'), []);
});

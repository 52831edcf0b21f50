import assert from 'node:assert/strict';
import { test } from 'node:test';
import ts from 'typescript';
import { foyer, runIn } from '../cli/support.js';
import { projectWith } from '../support/folders.js';

const compilerOptions = {
  target: 'es2023',
  module: 'esnext',
  experimentalDecorators: true,
  emitDecoratorMetadata: true,
  sourceMap: true,
};

/** Compiles each module beside its source, with a source map. */
function applicationOf(modules) {
  const files = { 'package.json': '{ "type": "module", "main": "app/main.js" }' };
  for (const [name, lines] of Object.entries(modules)) {
    const source = lines.join('\n');
    const compiled = ts.transpileModule(source, { compilerOptions, fileName: `${name}.ts` });
    files[`app/${name}.ts`] = source;
    files[`app/${name}.js`] = compiled.outputText;
    files[`app/${name}.js.map`] = compiled.sourceMapText;
  }
  return projectWith(files);
}

function start(root, ...flags) {
  return runIn(root, process.execPath, [...flags, 'app/main.js'], { PORT: '0' });
}

const faulty = applicationOf({
  main: ["import { bootstrap } from 'foyer-mvc';", '', 'await bootstrap({ prot: 1 });'],
  orders: [
    "import { Get, Param, RequestMapping, Service } from 'foyer-mvc';",
    'class Missing {}',
    '',
    '@Service()',
    'export class Stock {',
    '  constructor(readonly missing: Missing) {}',
    '}',
    '',
    "@RequestMapping('/orders')",
    'export class Orders {',
    "  @Get('/:id')",
    "  show(@Param('di') id: string) {}",
    '',
    '  @Get()',
    '  static list() {}',
    '}',
    '',
    'export class Unmapped {',
    '  @Get() show() {}',
    '}',
  ],
});

for (const flags of [[], ['--enable-source-maps']]) {
  test(`node ${flags} prints the report alone, with files and lines, and exits with 1`, async () => {
    const { code, stdout, stderr } = await start(faulty, ...flags);
    const [heading, ...problems] = stderr.split('\n').filter(Boolean);

    assert.deepEqual([code, stdout, heading], [1, '', 'Foyer found 5 problems:']);
    assert.deepEqual(problems.map((line) => line.trim().split(': ', 2).join(' ')).sort(), [
      'app/main.ts:3 the option prot',
      'app/orders.ts:11 Orders.show',
      'app/orders.ts:15 Orders.list',
      'app/orders.ts:18 Unmapped',
      'app/orders.ts:4 Stock',
    ]);
  });
}

test('foyer check gives the file and line too', async () => {
  const { stdout } = await foyer(faulty, 'check');
  assert.match(stdout, /^Stock {2}problem \[missing-dependency\] {2}app\/orders\.ts:4$/m);
});

function startWith(...lines) {
  return start(applicationOf({ main: ["import { bootstrap } from 'foyer-mvc';", ...lines] }));
}

test('a start that nobody awaits, or that fails in its options, ends in the same way', async () => {
  const unawaited = await startWith('void bootstrap({ port: -1 });');
  const early = await startWith(
    "import { redisSessions } from 'foyer-mvc/redis';",
    "await bootstrap({ sessions: { store: redisSessions('nowhere') } });",
  );
  for (const { code, stderr } of [unawaited, early]) {
    assert.equal(code, 1);
    assert.match(stderr, /^Foyer found 1 problem:\n\n.*\[bad-option\]\n$/);
  }
});

test('an application may handle the error itself, and other errors keep their stacks', async () => {
  const handled = await startWith(
    "process.on('uncaughtException', (error) => console.log(error.name));",
    'await bootstrap({ port: -1 });',
  );
  const other = await startWith(
    'await bootstrap({ port: -1 }).catch(() => {});',
    "throw new Error('Mine');",
  );

  assert.deepEqual([handled.code, handled.stdout, handled.stderr], [0, 'StartupError\n', '']);
  assert.match(other.stderr, /Error: Mine\n +at /);
});

import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { aligned } from '#src/cli/terminal.js';
import { folderWith, repository } from '../support/folders.js';
import { needs } from '../support/needs.js';
import { applicationWith, command, foyer, runIn } from './support.js';

const empty = folderWith();

test('--help lists the commands, and each has its own', async () => {
  const { code, stdout } = await foyer(empty, '--help');
  assert.equal(code, 0);
  const listed = stdout.match(/(?<=^ {2})\w+/gm);
  assert.deepEqual(listed, [
    'new',
    'dev',
    'routes',
    'explain',
    'check',
    'types',
    'diff',
    'openapi',
  ]);
  assert.equal((await foyer(empty, [])).stdout, stdout);

  const own = await foyer(empty, 'explain GET -h');
  assert.match(own.stdout, /^Usage: foyer explain METHOD URL \[OPTIONS\]\n[^]*--config FILE/);
  assert.equal((await foyer(empty, 'help explain')).stdout, own.stdout);
});

test("--version is the package's", async () => {
  const { version } = JSON.parse(readFileSync(join(repository, 'package.json'), 'utf8'));
  assert.equal((await foyer(empty, '--version')).stdout, `${version}\n`);
});

describe('a mistake exits with 2 and says what to do:', () => {
  const folder = applicationWith({
    'idle.js': '',
    'quits.js': 'process.exit(0);',
    'broken/package.json': '{ "main": ',
  });
  const mistakes = {
    rotes: 'There is no command "rotes". Did you mean "routes"?',
    constructor: 'There is no command "constructor". Run "foyer --help" for a list.',
    'routes --jsno': '"foyer routes" has no option --jsno. Did you mean "--json"?',
    'new a --json': '"foyer new" has no option --json. It takes --from.',
    'routes --config': 'The option --config takes a value.',
    'routes --entry --json': 'The option --entry takes a value.',
    'routes --json=no': 'The option --json takes no value.',
    'explain /a': `Write "foyer explain METHOD URL", as in: foyer explain GET /products/7`,
    'explain /a GET': '"/a" is no HTTP method. The method comes first, as in: GET /products',
    'explain GET products': '"products" is not a URL. Start it with / or with http://.',
    'check --syntax':
      'Write "foyer check [--syntax FILE...]", as in: foyer check --syntax WEB-INF/*.xml',
    'diff absent.xml': 'There is no file "absent.xml".',
    'routes --config app': 'app is a folder. Name a file.',
    'routes --entry dist/main.js':
      'dist/main.js does not exist. Compile the application first: npx tsc',
    'routes --entry src/main.ts':
      'src/main.ts is TypeScript. Name the compiled script, as in dist/main.js.',
    'check --entry idle.js': 'idle.js did not call bootstrap(). Name the script with --entry.',
    'check --entry quits.js': 'quits.js did not call bootstrap(). Name the script with --entry.',
  };
  for (const [args, message] of Object.entries(mistakes)) {
    test(args, async () => {
      const { code, stdout, stderr } = await foyer(folder, args);
      assert.deepEqual([code, stdout, stderr], [2, '', `foyer: ${message}\n`]);
    });
  }

  test('no application', async () => {
    const { code, stderr } = await foyer(empty, 'routes');
    assert.match(stderr, /No application is here.*--entry FILE/);
    assert.equal(code, 2);
  });

  test('a damaged package.json', async () => {
    const { code, stderr } = await foyer(join(folder, 'broken'), 'routes');
    assert.match(stderr, /^foyer: Correct the JSON in .*package\.json: .*\n$/);
    assert.equal(code, 2);
  });

  test('an entry script that throws', async () => {
    const throwing = applicationWith({ 'app/main.js': "throw new Error('No database');" });
    const { code, stderr } = await foyer(throwing, 'check');
    assert.match(stderr, /^foyer: Error: No database\n.*app\/main\.js:1/);
    assert.equal(code, 2);
  });
});

test('colour appears only on a terminal', needs('script'), async () => {
  async function onTerminal(rest, env) {
    const line = `'${process.execPath}' '${command}' ${rest}`;
    const plain = { TERM: 'xterm', CI: undefined, NO_COLOR: undefined, FORCE_COLOR: undefined };
    const { stdout } = await runIn(empty, 'script', ['-qc', line, '/dev/null'], {
      ...plain,
      ...env,
    });
    return stdout;
  }
  assert.ok((await onTerminal('--help')).includes('\x1b[36mroutes'));
  assert.match(await onTerminal('--help', { NO_COLOR: '1' }), /^Usage: foyer/);
  assert.match(await onTerminal('--help | cat'), /^Usage: foyer/);
  assert.match(await onTerminal('rotes 2>log; cat log'), /^foyer: There is no command/);
});

test('a reader that leaves early causes no error', async () => {
  const line = `'${process.execPath}' '${command}' --help | true`;
  assert.equal((await runIn(empty, 'sh', ['-c', line])).stderr, '');
});

test('columns are aligned by what the eye sees', () => {
  const cells = ['/日本', '/e\u0301', '\x1b[1m/a\x1b[22m'];
  assert.deepEqual(aligned(cells.map((cell) => [cell, 'x'])), [
    `${cells[0]}  x`,
    `${cells[1]}     x`,
    `${cells[2]}     x`,
  ]);
});

test('one very long cell does not widen the other rows', () => {
  const long = 'x'.repeat(81);
  const rows = ['a', long, 'ccc'].map((cell) => [cell, 'place']);
  assert.deepEqual(aligned(rows), ['a    place', `${long}  place`, 'ccc  place']);
});

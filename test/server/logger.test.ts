import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { stripVTControlCharacters } from 'node:util';
import { folderWith, projectWith } from '../support/folders.js';
import { needs } from '../support/needs.js';
import { startProcess } from '../support/process.js';
import { childScript } from './start-child.js';

const onTerminal = ['python3', '-c', 'import pty, sys; pty.spawn(sys.argv[1:])'];

function run(t, env, command = [process.execPath, childScript]) {
  const all = { PORT: '0', HOST: '127.0.0.1', LOG_LEVEL: '', ...env };
  return startProcess(t, command[0], command.slice(1), { cwd: folderWith(), env: all });
}

async function startupLog(t, env, command) {
  const [, log] = await run(t, env, command).waitFor(/^(.*)Started\./s);
  return log;
}

test('logs are JSON when they go to a pipe', async (t) => {
  const entry = JSON.parse(await startupLog(t, {}));
  assert.equal(entry.level, 30);
  assert.match(entry.msg, /http:\/\/127\.0\.0\.1:\d+/);
});

test('logs are readable on a terminal', needs('python3'), async (t) => {
  const child = run(t, {}, [...onTerminal, process.execPath, '-e', exitWhenStarted]);
  assert.equal(await child.exited, 0);
  assert.match(stripVTControlCharacters(child.output), /^\[\d\d:\d\d:\d\d\] INFO: .*http:/);
});

test(
  'on a terminal an error has its stack, and its text stays text',
  needs('python3'),
  async (t) => {
    const root = projectWith({
      'main.js': `
      import { bootstrap, RequestMapping } from 'foyer-mvc';
      class Failing {
        handleRequest() {
          throw Object.assign(new Error('bad \\x1b[2J\\n[00:00:00] INFO: forged'), { code: 'E_BAD' });
        }
      }
      RequestMapping('/')(Failing);
      const app = await bootstrap({ classes: [Failing] });
      await fetch(app.url);
      process.exit();`,
    });
    const child = run(t, { NO_COLOR: '1' }, [
      ...onTerminal,
      process.execPath,
      join(root, 'main.js'),
    ]);
    assert.equal(await child.exited, 0);
    assert.match(child.output, /ERROR: .*"code":"E_BAD".*\r\n +Error: bad \\x1b\[2J\r\n/);
    assert.match(child.output, /^ +at Failing\.handleRequest .*main\.js:5/m);
    assert.doesNotMatch(child.output, /^\[00:00:00\] INFO: forged/m);
  },
);

const exitWhenStarted = `import(${JSON.stringify(childScript)}).then(() => process.exit())`;

test('LOG_LEVEL and logger: false keep it quiet', async (t) => {
  for (const env of [
    { LOG_LEVEL: 'WARN' },
    { LOG_LEVEL: 'silent' },
    { OPTIONS: '{"logger":false}' },
  ]) {
    assert.equal(await startupLog(t, env), '');
  }
});

test('an unknown LOG_LEVEL is a start-up error with a suggestion', async (t) => {
  const child = run(t, { LOG_LEVEL: 'debg' });
  assert.equal(await child.exited, 1);
  assert.match(child.output, /LOG_LEVEL: "debg" is not a log level.*Did you mean "debug"/);
});

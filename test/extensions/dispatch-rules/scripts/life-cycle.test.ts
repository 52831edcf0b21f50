import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { folderWith, projectWith, writeFiles } from '../../../support/folders.js';
import { clientFor } from '../../../support/http.js';
import { needs } from '../../../support/needs.js';
import { problemsOf, serve } from '../../../support/serve.js';
import { dialects, filesWith, scriptRule } from './dialects.js';

const { JavaScript, Python } = dialects;
const says = (text) => JavaScript.script(`res.writer.print('${text}')`);

function setEnvironment(t, name, value) {
  const before = process.env[name];
  process.env[name] = value;
  t.after(() => (before === undefined ? delete process.env[name] : (process.env[name] = before)));
}

async function until(condition) {
  for (let round = 0; round < 1200 && !condition(); round++) await sleep(50);
  assert.ok(condition(), `Never true: ${condition}`);
}

/** An orphan may stay a zombie where nothing collects it. */
function isRunning(pid) {
  const processes = execFileSync('ps', ['-A', '-o', 'pid=,stat='], { encoding: 'utf8' });
  return new RegExp(`^ *${Number(pid)} +[^Z ]`, 'm').test(processes);
}

test('only files that define vrd_main, outside the closed folders, can run', async (t) => {
  const closed = ['node_modules/a.js', 'lib/node_modules/a.js', 'WEB-INF/a.js', '.hidden/a.js'];
  const root = folderWith({
    ...filesWith(JavaScript),
    ...Object.fromEntries(
      [...closed, 'public/a.js', 'a b/é.js'].map((name) => [name, says('ran')]),
    ),
    'helper.js': "// function vrd_main() is elsewhere\nvrd_hres.writer.print('ran');",
    'public/browser.js': 'alert(1)',
  });
  symlinkSync(join(root, 'a b/é.js'), join(root, 'inside.js'));
  symlinkSync(join(root, 'public/a.js'), join(root, 'into-public.js'));
  symlinkSync(join(folderWith({ 'a.js': says('ran') }), 'a.js'), join(root, 'outside.js'));
  const { get, logs } = await serve(t, { root });

  assert.equal((await get('/a%20b/%C3%A9.js')).text, 'ran');
  assert.equal((await get('/inside.js')).text, 'ran');
  assert.equal((await get('/browser.js')).text, 'alert(1)');
  const others = ['a.js', 'public/a.js', 'helper.js', 'into-public.js', 'outside.js', 'none.js'];
  for (const name of [...closed, ...others]) {
    assert.equal((await get(`/${name}`)).status, 404, name);
  }
  assert.match(JSON.stringify(logs), /A script in public\/ is neither run nor served/);
});

test('new, changed and deleted scripts count from the next reload', async (t) => {
  const files = { ...filesWith(JavaScript), 'a.js': says('old'), 'gone.js': says('gone') };
  const { app, root, get } = await serve(t, { files });
  const answers = async () => {
    const responses = await Promise.all(['/a.js', '/b.js', '/gone.js'].map((path) => get(path)));
    return responses.map(({ status, text }) => (status === 200 ? text : status));
  };
  writeFiles(root, { 'a.js': says('new'), 'b.js': says('added') });
  rmSync(join(root, 'gone.js'));
  assert.deepEqual(await answers(), ['old', 404, 'gone']);
  await app.reload();
  assert.deepEqual(await answers(), ['new', 'added', 404]);
});

test('a URL guard holds for a script', async (t) => {
  const guard = '<foyer><guard pattern="*.js" role="admin"/></foyer>';
  const files = { ...filesWith(JavaScript), 'a.js': says('ran'), 'foyer.xml': guard };
  const { get } = await serve(t, { files });
  assert.equal((await get('/a.js')).status, 401);
  assert.equal((await get('/a.js', { user: 'admin' })).text, 'ran');
});

test('a script that is not in UTF-8 is a problem', async () => {
  const files = {
    ...filesWith(JavaScript),
    'latin.js': Buffer.from(says('café'), 'latin1'),
    'wide.js': Buffer.from(`\ufeff${says('a')}`, 'utf16le'),
  };
  const problems = await problemsOf({ files });
  assert.deepEqual(problems.map(({ code, place }) => `${code} ${place}`).sort(), [
    'bad-script latin.js',
    'bad-script wide.js',
  ]);
});

test('an interpreter is missed only where a script needs it', async (t) => {
  setEnvironment(t, 'PATH', folderWith());
  const all = Object.values(dialects);
  const config = {
    'WEB-INF/vrd-config.xml': `<vrd-config>${all.map((d) => scriptRule(d)).join('')}</vrd-config>`,
  };
  const { get } = await serve(t, { files: { ...config, 'a.js': says('ran') } });
  assert.equal((await get('/a.js')).text, 'ran');

  const files = Object.assign({}, ...all.map((dialect) => filesWith(dialect, 'pid')), config);
  const problems = await problemsOf({ files });
  assert.deepEqual(
    problems.map(({ code, message }) => [code, /apt install (\w+)/.exec(message)[1]]),
    ['python3', 'ruby', 'groovy'].map((name) => ['missing-interpreter', name]),
  );
});

test('an interpreter that fails to start stops the start, with its reason', async (t) => {
  const folder = folderWith({ python3: '#!/bin/sh\necho "No version is set." >&2\nexit 9\n' });
  chmodSync(join(folder, 'python3'), 0o755);
  setEnvironment(t, 'PATH', folder);
  const [{ code, message }] = await problemsOf({ files: filesWith(Python, 'pid') });
  assert.equal(code, 'missing-interpreter');
  assert.match(message, /exit code 9.*No version is set/);
});

test('one that cannot be replaced fails requests until it can', needs('python3'), async (t) => {
  const python = execFileSync('python3', ['-c', 'import sys; print(sys.executable, end="")']);
  const folder = folderWith({
    python3: `#!/bin/sh\n[ -e broken ] && exit 9\nexec "${python}" "$@"\n`,
  });
  chmodSync(join(folder, 'python3'), 0o755);
  setEnvironment(t, 'PATH', folder);
  const { root, get } = await serve(t, { files: filesWith(Python, 'pid', 'exits') });
  writeFiles(root, { broken: '' });
  assert.equal((await get('/exits.py')).status, 500);
  assert.equal((await get('/pid.py')).status, 500);
  rmSync(join(root, 'broken'));
  assert.equal((await get('/pid.py')).status, 200);
});

test('a time limit that is no number is a problem', async (t) => {
  setEnvironment(t, 'FOYER_SCRIPT_TIMEOUT_MS', '30s');
  const [{ code, place }] = await problemsOf({ files: filesWith(JavaScript, 'pid') });
  assert.deepEqual([code, place], ['bad-option', 'FOYER_SCRIPT_TIMEOUT_MS']);
});

test('a script that hangs is ended at the time limit', needs('python3', 'ps'), async (t) => {
  setEnvironment(t, 'FOYER_SCRIPT_TIMEOUT_MS', '1500');
  const { get, logs } = await serve(t, { files: filesWith(Python, 'pid', 'hangs') });
  const pid = (await get('/pid.py')).text;
  assert.equal((await get('/hangs.py')).status, 500);
  assert.match(JSON.stringify(logs), /hangs\.py failed: it gave no answer in 1500 ms/);
  assert.equal(isRunning(pid), false);
  assert.equal((await get('/pid.py')).status, 200);
});

test('a slow script does not hold up the others, and close ends all', needs('ps'), async (t) => {
  const waits = `console.log('waiting'); while (!require('node:fs').existsSync('go')) await new Promise((go) => setTimeout(go, 20))
    res.writer.print(process.pid)`;
  const files = { ...filesWith(JavaScript, 'pid'), 'waits.js': JavaScript.script(waits) };
  const { app, root, get, logs } = await serve(t, { files });
  const slow = get('/waits.js');
  await until(() => logs.some(({ output }) => output === 'waiting'));
  const quick = await get('/pid.js');
  writeFiles(root, { go: '' });
  const pids = [quick.text, (await slow).text];
  assert.deepEqual(pids.map(isRunning), [true, true]);
  await app.close();
  assert.deepEqual(pids.map(isRunning), [false, false]);
});

for (const [language, dialect] of Object.entries(dialects)) {
  test(
    `a spinning ${language} script dies with a killed server`,
    needs('ps', ...dialect.programs),
    async (t) => {
      const main = `import { bootstrap } from 'foyer-mvc';
      const app = await bootstrap({ classes: [], port: 0, host: '127.0.0.1' });
      console.log('at ' + app.url + ' now');`;
      const cwd = projectWith({ ...filesWith(dialect, 'pid', 'hangs'), 'main.mjs': main });
      const server = spawn(process.execPath, ['main.mjs'], {
        cwd,
        env: { ...process.env, LOG_LEVEL: 'info' },
      });
      t.after(() => server.kill('SIGKILL'));
      let output = '';
      server.stdout.on('data', (text) => (output += text));
      await until(() => / now/.test(output));

      const { get } = clientFor(/at (\S+) now/.exec(output)[1]);
      const pid = (await get(`/pid${dialect.extension}`)).text;
      assert.ok(isRunning(pid));
      const cutOff = assert.rejects(get(`/hangs${dialect.extension}`));
      await until(() => output.includes('spinning'));
      server.kill('SIGKILL');
      await cutOff;
      await until(() => !isRunning(pid));
    },
  );
}

import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, repository } from '../support/folders.js';
import { send } from '../support/http.js';
import { freePort, startProcess, until } from '../support/process.js';
import { runIn } from './support.js';

export const quickNpm = {
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_update_notifier: 'false',
  // It would be inherited from `npm test`, and point at this repository.
  npm_config_local_prefix: undefined,
};

/** Runs a command that has to succeed, and gives its output. */
export async function shell(cwd, program, ...args) {
  const { code, stdout, stderr } = await runIn(cwd, program, args, quickNpm);
  assert.equal(code, 0, `${program} ${args.join(' ')}\n${stdout}\n${stderr}`);
  return stdout;
}

/** npm builds what it packs, so it gets a copy: other tests are reading `dist/`. */
export function copyOfRepository(...built) {
  const sources = ['src', 'package.json', 'package-lock.json', 'sample-app/package.json'];
  const others = [
    'tsconfig.json',
    'tsconfig.browser.json',
    'tsconfig.base.json',
    'rollup.config.js',
    'LICENSE',
    '.gitignore',
  ];
  const copy = folderWith();
  for (const name of [...sources, ...others, ...built]) {
    cpSync(join(repository, name), join(copy, name), { recursive: true });
  }
  return copy;
}

export function edit(file, from, to) {
  const text = readFileSync(file, 'utf8');
  assert.ok(text.includes(from), `${file} lacks ${from}`);
  writeFileSync(file, text.replace(from, to));
}

/** Runs `foyer dev` until the test `t` ends. */
export async function startDev(t, cwd, command, ...args) {
  const port = await freePort();
  const env = { PORT: String(port), HOST: '127.0.0.1', NODE_ENV: undefined };
  const options = { cwd, env, stopSignal: 'SIGTERM' };
  const dev = startProcess(t, process.execPath, [command, 'dev', ...args], options);
  const get = (path) => send(`http://127.0.0.1:${port}`, 'GET', path, { agent: false });
  const serves = (path, pattern) =>
    until(
      () =>
        get(path).then(
          ({ text }) => pattern.test(text),
          () => false,
        ),
      () => `${pattern} at ${path}:\n${dev.output}`,
    );
  return Object.assign(dev, { port, get, serves });
}

export async function assertItWorks(t, notes) {
  assert.match(await shell(notes, 'npm', 'test'), /pass 3\n.*fail 0/);

  assert.equal(
    await shell(notes, 'npx', 'foyer', 'check', '--strict'),
    '0 problems, 0 warnings.\n',
  );

  const dev = await startDev(t, notes, join(notes, 'node_modules/.bin/foyer'));
  await dev.serves('/', /There are no notes yet/);
  edit(join(notes, 'src/notebook.ts'), '= [];', "= ['After the change'];");
  await dev.serves('/', /After the change/);
  assert.equal(await dev.stop(), 0);
}

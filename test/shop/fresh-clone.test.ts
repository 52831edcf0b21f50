import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import { copyOfRepository, quickNpm } from '../cli/installing.js';
import { folderWith } from '../support/folders.js';
import { send } from '../support/http.js';
import { findProgram } from '../support/needs.js';
import { startProcess } from '../support/process.js';

/** A PATH without a compiler, Python, OpenSSL or a database. npm itself needs a shell. */
function pathWithOnlyNode() {
  const folder = folderWith();
  symlinkSync(process.execPath, join(folder, 'node'));
  for (const name of ['npm', 'sh']) symlinkSync(findProgram(name), join(folder, name));
  return folder;
}

test('in a fresh clone, npm run shop needs nothing but Node', async (t) => {
  const parts = ['src', 'views', 'public', 'WEB-INF', 'foyer.xml', 'tsconfig.json'];
  const cwd = copyOfRepository(...parts.map((name) => `sample-app/${name}`));
  const settings = { PORT: '0', HTTPS_PORT: '0', DATABASE_URL: '', REDIS_URL: '', SHOP_DATA: '' };
  const env = { ...quickNpm, ...settings, LOG_LEVEL: 'info', PATH: pathWithOnlyNode() };
  const npm = startProcess(t, 'npm', ['run', 'shop'], { cwd, env });

  // Installing and compiling may take longer than `waitFor` waits.
  while (!npm.output.includes('Foyer is listening')) {
    assert.equal(await Promise.race([npm.exited, sleep(200)]), undefined, npm.output);
  }
  const [, pid, url] = /"pid":(\d+).*"url":"([^"]+)"/.exec(npm.output);
  try {
    assert.match((await send(url, 'GET', '/products')).text, /Dome lamp/);
  } finally {
    // npm passes no signal on.
    process.kill(Number(pid));
  }
  assert.equal(await npm.exited, 0);
});

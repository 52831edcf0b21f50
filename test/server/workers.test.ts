import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { folderWith, writeFiles } from '../support/folders.js';
import { needs } from '../support/needs.js';
import { isListening, startProcess, until } from '../support/process.js';
import { startRedis } from '../support/redis.js';
import { problemsOf } from '../support/serve.js';
import { childScript, startChild } from './start-child.js';

async function startWorkers(t) {
  const env = { REDIS_URL: (await startRedis(t)).url };
  return startChild(t, { workers: 2, env, files: { 'foyer.xml': '<foyer/>' } });
}

/** Asks on new connections until two workers have answered. */
async function bothWorkers(child, path = '/pid') {
  const pids = new Set();
  await until(async () => {
    const response = await child.get(path, { agent: false });
    if (response.status === 200) pids.add(response.json.pid);
    return pids.size === 2;
  });
  return [...pids];
}

test('workers with sessions in memory are a start-up error', async () => {
  const [{ code }] = await problemsOf({ workers: 2 });
  assert.equal(code, 'workers-need-shared-sessions');
});

describe('workers', needs('redis-server'), () => {
  test('share a port, all reload on SIGHUP, and all finish their work on SIGTERM', async (t) => {
    const child = await startWorkers(t);
    const pids = await bothWorkers(child);
    assert.ok(!pids.includes(child.pid));

    writeFiles(child.root, { 'foyer.xml': '<foyer><request ref="Shop.pid" path="/b"/></foyer>' });
    child.signal('SIGHUP');
    assert.deepEqual((await bothWorkers(child, '/b')).sort(), pids.sort());

    const response = child.get('/held');
    await child.waitFor(/Holding/);
    child.signal('SIGTERM');
    await child.waitFor(/Destroyed/);
    writeFiles(child.root, { release: '' });
    assert.equal((await response).status, 200);
    assert.equal(await child.exited, 0);
    assert.equal(child.output.match(/Destroyed/g).length, 2);
  });

  test('finish their work when a terminal signals the whole group', async (t) => {
    const child = await startWorkers(t);
    const group = [child.pid, ...(await bothWorkers(child))];
    const response = child.get('/held');
    await child.waitFor(/Holding/);
    for (const pid of group) process.kill(pid, 'SIGHUP');
    for (const pid of group) process.kill(pid, 'SIGINT');
    await child.waitFor(/Destroyed/);
    writeFiles(child.root, { release: '' });
    assert.equal((await response).status, 200);
    assert.equal(await child.exited, 0);
    assert.doesNotMatch(child.output, /died/);
  });

  test('are replaced when they die, more slowly while they keep dying', async (t) => {
    const child = await startWorkers(t);
    const [victim, survivor] = await bothWorkers(child);
    writeFiles(child.root, { crash: '' });
    process.kill(victim, 'SIGKILL');
    await child.waitFor(/"delayMs":100\b.*"delayMs":200\b/s);
    assert.equal((await child.get('/pid', { agent: false })).json.pid, survivor);

    rmSync(join(child.root, 'crash'));
    const pids = await bothWorkers(child);
    assert.ok(pids.includes(survivor) && !pids.includes(victim));

    await child.stop('SIGKILL');
    assert.equal(await isListening(new URL(child.url).port), false);
  });

  test('that cannot start stop the application, with the cause told once', async (t) => {
    const { url } = await startRedis(t);
    const env = { OPTIONS: '{"workers":3}', PORT: '0', REDIS_URL: url };
    const cwd = folderWith({ crash: '' });
    const child = startProcess(t, process.execPath, [childScript], { cwd, env });
    assert.equal(await child.exited, 1);
    assert.equal(child.output.match(/^Error: Told to crash/gm).length, 1);
    assert.match(child.output, /A worker exited before it listened/);
  });
});

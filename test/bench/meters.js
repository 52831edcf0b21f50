// A meter's `prepare` takes a job with one entrant's settings laid over it, and gives `measure`,
// which yields one figure a call, and `stop` where something stays running between calls.
import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { prepareChecking } from './checked-views.js';
import { cpuSeconds, residentMiB, runScript, startRedis, startServer, wrk } from './processes.js';

function send(url, { headers, body }) {
  return fetch(url, { method: body ? 'POST' : 'GET', headers, body, redirect: 'manual' });
}

async function checkAnswer(url, task) {
  const response = await send(url, task);
  const text = await response.text();
  const { status } = response;
  assert.equal(status, task.status ?? 200, `${task.script} answered ${status}: ${text}`);
  if (task.adds) assert.match(text, task.adds);
  assert.equal(task.adds ? text.replace(task.adds, '') : text, task.answer);
}

async function checkRefusal(url, task) {
  const { status } = await send(url, { ...task, ...task.refuses });
  assert.ok(status >= 400 && status < 500, `${task.script} answered a bad request with ${status}.`);
}

async function logIn(url) {
  const response = await fetch(url, { method: 'POST' });
  return { cookie: response.headers.getSetCookie()[0].split(';')[0] };
}

/** The compiler needs CPU time, of which a busy machine gives less than the clock shows. */
async function warmUp({ pid }, url, request) {
  const enough = cpuSeconds(pid) + 2.5;
  for (let second = 0; second < 15 && cpuSeconds(pid) < enough; second++) {
    await wrk(url, request, 1);
  }
}

async function prepareThroughput(task, { seconds, byCpu }) {
  const redis = task.needsRedis ? await startRedis() : undefined;
  const server = await startServer({ ...task, variant: { ...task.variant, redis: redis?.url } });
  const url = server.url + task.path;
  const request = task.login ? { ...task, headers: await logIn(server.url + task.login) } : task;
  await checkAnswer(url, request);
  if (task.refuses) await checkRefusal(url, request);
  await warmUp(server, url, request);

  async function measure() {
    const before = cpuSeconds(server.pid);
    const { requests, perSecond } = await wrk(url, request, seconds);
    const used = cpuSeconds(server.pid) - before;
    await checkAnswer(url, request); // wrk takes a redirect for a success
    return byCpu ? requests / used : perSecond;
  }

  async function stop() {
    await server.stop();
    await redis?.stop();
  }
  return { measure, stop };
}

async function afterFirstAnswer(task, read) {
  const started = performance.now();
  const server = await startServer(task);
  await checkAnswer(server.url + task.path, task);
  const figure = await read(server, performance.now() - started);
  await server.stop();
  return figure;
}

async function timeToAnswer(task) {
  await fetch('data:,'); // so that loading this process's own client is not timed
  return afterFirstAnswer(task, (_server, milliseconds) => milliseconds);
}

function idleMemory(task) {
  return afterFirstAnswer(task, ({ pid }) => sleep(1000).then(() => residentMiB(pid)));
}

async function timeToLoad({ files, count }) {
  const { milliseconds, routes } = await runScript('foyer/dist/load.js', ...files);
  assert.equal(routes, count);
  return milliseconds;
}

const afresh = (measure) => (task) => ({ measure: () => measure(task) });

export const meters = {
  throughput: { unit: 'requests/s', prepare: prepareThroughput },
  start: { unit: 'ms', prepare: afresh(timeToAnswer) },
  memory: { unit: 'MiB', prepare: afresh(idleMemory) },
  checking: { unit: 'ms', prepare: prepareChecking },
  load: { unit: 'ms', prepare: afresh(timeToLoad) },
};

// What a request that reads its session and changes one key costs the server, in microseconds of
// its CPU time, as the session grows tenfold. The sizes take turns, and each figure is a median.
//
//   node test/bench/session-cost.js [--no-build]
import assert from 'node:assert/strict';
import { compile, requirePrograms } from './build.js';
import { startRedis, startServer } from './processes.js';
import { median, table, whole } from './report.js';

const sizes = [100, 1000, 10_000];
const shapes = { keys: 'A key for each entry', list: 'One list of entries' };
const entriesPerTurn = 100_000;
const turns = 5;

async function ask(url, request) {
  const response = await fetch(url, request);
  assert.equal(response.status, 200, url);
  return { ...(await response.json()), cookie: response.headers.get('set-cookie')?.split(';')[0] };
}

async function costOf({ url }, cookie, size) {
  const requests = Math.min(entriesPerTurn / size, 300);
  const before = await ask(`${url}/cpu`);
  for (let sent = 0; sent < requests; sent++) await ask(`${url}/visit`, { headers: { cookie } });
  const after = await ask(`${url}/cpu`);
  return (after.microseconds - before.microseconds) / requests;
}

async function costsOf(server, shape) {
  const sessions = [];
  for (const size of sizes) {
    const { cookie } = await ask(`${server.url}/fill/${shape}/${size}`, { method: 'POST' });
    await costOf(server, cookie, size); // warms the compiler up
    sessions.push({ size, cookie, costs: [] });
  }
  for (let turn = 0; turn < turns; turn++) {
    for (const { size, cookie, costs } of sessions) costs.push(await costOf(server, cookie, size));
  }
  return sessions.map(({ costs }) => median(costs));
}

requirePrograms('taskset', 'redis-server');
if (!process.argv.includes('--no-build')) compile('test/bench/foyer');

const redis = await startRedis();
const rows = [];
for (const [store, url] of Object.entries({ Memory: undefined, Redis: redis.url })) {
  const variant = { app: 'sessions', routes: 0, redis: url };
  const server = await startServer({ script: 'foyer/dist/server.js', variant });
  for (const [shape, description] of Object.entries(shapes)) {
    const costs = await costsOf(server, shape);
    const growth = costs.slice(1).map((cost, index) => (cost / costs[index]).toFixed(1));
    rows.push([store, description, ...costs.map(whole), growth.join(', ')]);
  }
  await server.stop();
}
await redis.stop();
console.log(table(['Store', 'Session', ...sizes.map(whole), 'Growth'], rows));

// node test/bench/login-flood.js [--no-build]
// How long the shop's stylesheet takes while 64 clients post wrong passwords.
import { setTimeout as sleep } from 'node:timers/promises';
import { compile, fail } from './build.js';
import { startShop } from './shop.js';

const clientCount = 64;
const attemptsEach = 2;
const allowedMs = 500;

/** Resolves to the milliseconds that the whole answer took. */
async function timed(path, status, request) {
  const startedAt = performance.now();
  const signal = AbortSignal.timeout(180_000);
  const response = await fetch(shop.url + path, { ...request, redirect: 'manual', signal });
  await response.arrayBuffer();
  if (response.status !== status) fail(`${path} answered ${response.status}, not ${status}.`);
  return performance.now() - startedAt;
}

function post(client, path, status, password) {
  return timed(path, status, {
    method: 'POST',
    headers: { 'x-forwarded-proto': 'https' },
    body: new URLSearchParams({ name: 'Client', email: `client${client}@example.com`, password }),
  });
}

async function guess(client) {
  const times = [];
  while (times.length < attemptsEach) times.push(await post(client, '/login', 422, 'wrong guess'));
  return times;
}

function summaryOf(times) {
  const sorted = times.map(Math.round).toSorted((a, b) => a - b);
  const median = sorted[Math.floor(sorted.length / 2)];
  return `${sorted.length} requests, median ${median} ms, slowest ${sorted.at(-1)} ms`;
}

if (!process.argv.includes('--no-build')) compile('sample-app');
const shop = await startShop();
const clients = Array.from({ length: clientCount }, (_, index) => index + 1);
await Promise.all(clients.map((client) => post(client, '/sign-up', 303, 'the right password')));

let isOver = false;
const guessing = Promise.all(clients.map(guess)).finally(() => (isOver = true));
const stylesheetTimes = [];
while (!isOver) {
  await sleep(100);
  stylesheetTimes.push(await timed('/shop.css', 200));
}
shop.stop();

console.log(`Wrong passwords: ${summaryOf((await guessing).flat())}`);
console.log(`The stylesheet:  ${summaryOf(stylesheetTimes)}`);
if (Math.max(...stylesheetTimes) > allowedMs) fail(`It should take under ${allowedMs} ms.`);

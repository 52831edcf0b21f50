// node test/bench/soak.js [minutes]
// Mixed load on the shop while its configuration is reloaded. Fails if any request does.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { compile, fail } from './build.js';
import { residentMiB, scratchFile } from './processes.js';
import { startShop } from './shop.js';
import { Shopper } from './shopper.js';

const minutes = Number(process.argv[2] ?? 10);
if (!(minutes > 0)) fail('Usage: node test/bench/soak.js [minutes]');

const shopperCount = 16;
const reloadEveryMs = 2000;
const reportCount = 20;

function writeConfiguration(shopName) {
  return scratchFile('soak.xml', `<foyer><parameter name="shopName" value="${shopName}"/></foyer>`);
}

let isOver = false;
const counts = { requests: 0, failed: 0, reloads: 0 };

function countFailure(error) {
  if (++counts.failed <= 10) console.error(error.cause ?? error.message);
}

async function keepShopping(shopper) {
  while (!isOver) await shopper.doSomething().catch(countFailure);
}

/** A reload counts once a page shows it. */
async function keepReloading(shop) {
  const observer = new Shopper(shop.url, counts);
  for (let number = 1; !isOver; number++) {
    writeConfiguration(`Reload ${number}`);
    shop.kill('SIGHUP');
    await untilShown(observer, `Reload ${number}<`).then(() => counts.reloads++, countFailure);
  }
}

async function untilShown(observer, contains, triesLeft = 5) {
  await sleep(reloadEveryMs);
  try {
    await observer.expect(200, '/about', { contains });
  } catch (error) {
    // On a busy machine the page may rightly still be the old one. Any other failure counts.
    if (triesLeft === 1 || !error.message.includes(' lacks ')) throw error;
    await untilShown(observer, contains, triesLeft - 1);
  }
}

compile('sample-app');
const shop = await startShop('deploy/banner.xml', writeConfiguration('Reload 0'));
const shoppers = Array.from({ length: shopperCount }, () => new Shopper(shop.url, counts));
for (const [index, shopper] of shoppers.entries()) await shopper.signUp(index);
const load = Promise.all([keepReloading(shop), ...shoppers.map(keepShopping)]);

const printRow = (...cells) => console.log(cells.map((cell) => `${cell}`.padStart(10)).join(''));
const started = performance.now();
const memory = [];
printRow('seconds', 'requests', 'failed', 'reloads', 'MiB');
while (memory.length < reportCount) {
  await sleep((minutes * 60_000) / reportCount);
  memory.push(Math.round(residentMiB(shop.pid)));
  const seconds = Math.round((performance.now() - started) / 1000);
  printRow(seconds, counts.requests, counts.failed, counts.reloads, memory.at(-1));
}
isOver = true;
await load;
shop.stop();
await once(shop, 'exit');

const quarter = reportCount / 4;
const peakOf = (index) => Math.max(...memory.slice(index * quarter, (index + 1) * quarter));
console.log(
  `\n${counts.failed} of ${counts.requests} requests failed, in ${counts.reloads} reloads.`,
);
console.log(`Memory peaked at ${peakOf(1)} MiB in the second quarter, ${peakOf(3)} in the last.`);
process.exitCode = counts.failed > 0 ? 1 : 0;

// Shows that requests without cookies create no session and leave no memory behind.
// Run after `npm run build`: node test/bench/anonymous-memory.js [requests]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { Agent, get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const rounds = 10;
const connections = 32;

async function serve(root) {
  const { Get, Listener, RequestMapping, bootstrap, view } = await import('foyer-mvc');
  let sessions = 0;

  class Home {
    show(ctx) {
      return view('home', { theme: ctx.session.theme ?? 'light' });
    }
  }
  Reflect.defineMetadata('design:paramtypes', [Object], Home.prototype, 'show');
  Reflect.decorate([Get('/')], Home.prototype, 'show', null);
  RequestMapping()(Home);

  class Counter {
    sessionCreated() {
      sessions++;
    }
  }
  Listener()(Counter);

  const options = { root, classes: [Home, Counter], host: '127.0.0.1', port: 0, logger: false };
  const app = await bootstrap(options);
  process.on('disconnect', () => app.close());
  process.on('message', () => {
    globalThis.gc();
    process.send({ sessions, ...process.memoryUsage() });
  });
  process.send(app.url);
}

function request(url, agent) {
  return new Promise((resolve, reject) => {
    get(url, { agent }, (response) => {
      if (response.statusCode !== 200) reject(new Error(`Status ${response.statusCode}`));
      if (response.headers['set-cookie']) reject(new Error('A cookie was set.'));
      response.on('end', resolve).resume();
    }).on('error', reject);
  });
}

async function load(url, agent, count) {
  let left = count;
  const client = async () => {
    while (left-- > 0) await request(url, agent);
  };
  await Promise.all(Array.from({ length: connections }, client));
}

async function measure(total) {
  const root = mkdtempSync(join(tmpdir(), 'foyer-bench-'));
  mkdirSync(join(root, 'views'));
  const page = '<p class="<%= it.theme %>"><%= it.user?.id ?? "Visitor" %> <%= it.flash.notice %>';
  writeFileSync(join(root, 'views/home.eta'), page);
  const execArgv = ['--expose-gc'];
  const server = fork(fileURLToPath(import.meta.url), [root], { execArgv });
  const agent = new Agent({ keepAlive: true });
  const mebibytes = (bytes) => `${(bytes / 2 ** 20).toFixed(1)} MiB`;
  try {
    const [url] = await once(server, 'message');
    for (let round = 1; round <= rounds; round++) {
      await load(url, agent, total / rounds);
      server.send('measure');
      const [{ sessions, heapUsed, rss }] = await once(server, 'message');
      const memory = `heap ${mebibytes(heapUsed)}, resident ${mebibytes(rss)}`;
      console.log(`${(total / rounds) * round} requests: ${sessions} sessions, ${memory}`);
    }
  } finally {
    agent.destroy();
    server.kill();
    rmSync(root, { recursive: true });
  }
}

await (process.send ? serve(process.argv[2]) : measure(Number(process.argv[2] ?? 1_000_000)));

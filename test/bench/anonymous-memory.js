// Shows that requests without cookies create no session and leave no memory behind.
// Run after `npm run build`: node test/bench/anonymous-memory.js [requests]
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Get, Listener, RequestMapping, view } from 'foyer-mvc';
import { measureRounds, serveAndReport } from './memory-probe.js';

function serve(root) {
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

  return serveAndReport({ root, classes: [Home, Counter] }, () => ({ sessions }));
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

async function measure(total) {
  const root = mkdtempSync(join(tmpdir(), 'foyer-bench-'));
  mkdirSync(join(root, 'views'));
  const page = '<p class="<%= it.theme %>"><%= it.user?.id ?? "Visitor" %> <%= it.flash.notice %>';
  writeFileSync(join(root, 'views/home.eta'), page);
  const describe = ({ sessions }) => `${sessions} sessions`;
  try {
    await measureRounds({ script: import.meta.url, args: [root], total, request, describe });
  } finally {
    rmSync(root, { recursive: true });
  }
}

await (process.send ? serve(process.argv[2]) : measure(Number(process.argv[2] ?? 1_000_000)));

// Shows that many different clients of a rate limit take bounded memory, and free no account.
// Run after `npm run build`: node test/bench/limit-memory.js [clients]
import { get } from 'node:http';
import { Get, RateLimit, RequestMapping } from 'foyer-mvc';
import { measureRounds, serveAndReport } from './memory-probe.js';

const limit = { to: 5, per: '1h', by: 'field:email' };

function serve() {
  class Login {
    attempt() {
      return {};
    }
  }
  Reflect.decorate([Get('/'), RateLimit(limit)], Login.prototype, 'attempt', null);
  RequestMapping()(Login);
  return serveAndReport({ classes: [Login] });
}

function statusFor(account, url, agent) {
  return new Promise((resolve, reject) => {
    get(`${url}/?email=${account}@example.com`, { agent }, (response) => {
      response.on('end', () => resolve(response.statusCode)).resume();
    }).on('error', reject);
  });
}

function measure(total) {
  const counts = { sent: 0, refused: 0, admittedAttacks: 0 };
  return measureRounds({
    script: import.meta.url,
    total,
    async request(url, agent) {
      if ((await statusFor(`client${counts.sent++}`, url, agent)) !== 200) counts.refused++;
    },
    async describe(_figures, url, agent) {
      for (let attempt = 0; attempt < limit.to; attempt++) {
        if ((await statusFor('victim', url, agent)) === 200) counts.admittedAttacks++;
      }
      return `${counts.refused} new clients refused, ${counts.admittedAttacks} attempts on one account admitted`;
    },
  });
}

await (process.send ? serve() : measure(Number(process.argv[2] ?? 1_000_000)));

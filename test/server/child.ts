// The application that tests run in processes of its own. OPTIONS holds further options, as JSON.
import cluster from 'node:cluster';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Get,
  Listener,
  Post,
  RequestMapping,
  Roles,
  SecureConnection,
  bootstrap,
  events,
  redirect,
} from 'foyer-mvc';

@RequestMapping()
class Shop {
  @Get('/pid')
  pid(ctx) {
    return { pid: process.pid, ip: ctx.ip };
  }

  @Get('/held')
  async held() {
    console.log('Holding.');
    while (!existsSync('release')) await sleep(20);
    return { finished: true };
  }

  @Get('/feed')
  feed() {
    return events(
      (async function* () {
        yield 'open';
        await sleep(3_600_000);
      })(),
    );
  }

  @Get('/login')
  form() {
    return {};
  }

  @Post('/login')
  async login(ctx) {
    return redirect(await ctx.login({ id: ctx.parameter('name'), roles: ['buyer'] }));
  }

  @Get('/basket')
  @Roles('buyer')
  @SecureConnection()
  basket(ctx) {
    return { pid: process.pid, user: ctx.user.id, items: Object.keys(ctx.session).sort() };
  }

  @Post('/basket')
  @Roles('buyer')
  add(ctx) {
    ctx.session[ctx.parameter('item')] = 1;
    return { pid: process.pid };
  }
}

@Listener()
class Farewell {
  contextDestroyed() {
    console.log('Destroyed.');
  }
}

if (cluster.isWorker && existsSync('crash')) throw new Error('Told to crash.');
const options = JSON.parse(process.env.OPTIONS ?? '{}');
if (process.env.REDIS_URL) {
  const { redisSessions } = await import('foyer-mvc/redis');
  options.sessions = { store: redisSessions(process.env.REDIS_URL) };
}
await bootstrap({ classes: [Shop, Farewell], urls: { login: '/login' }, ...options });
console.log(cluster.isWorker ? 'Worker started.' : 'Started.');

import { Get, Post, RequestMapping, Roles, view, type Context } from 'foyer-mvc';
import { rows, variant } from '../../../workload.js';

@RequestMapping()
class Pages {
  @Get('/page')
  page() {
    return view('table', { rows });
  }

  @Post('/login')
  async login(ctx: Context) {
    await ctx.login({ id: 1, roles: ['clerk'] });
    return {};
  }

  @Get('/account')
  @Roles('clerk')
  account() {
    return view('table', { rows });
  }
}

async function sessionsIn(url) {
  const { redisSessions } = await import('foyer-mvc/redis');
  return { sessions: { store: redisSessions(url) } };
}

const { redis } = variant();
export const classes = [Pages];
export const options = redis && (await sessionsIn(redis));

import { Get, Param, Post, RequestMapping, type Context } from 'foyer-mvc';
import { redisSessions } from 'foyer-mvc/redis';
import { variant } from '../../../workload.js';

const lineOf = (index) => ({ product: index, quantity: 1, name: `Product ${index}` });
const linesOf = (count) => Array.from({ length: count }, (_, index) => lineOf(index));
const shapes = {
  keys: (count) => Object.fromEntries(linesOf(count).map((line) => [line.name, line])),
  list: (count) => ({ lines: linesOf(count) }),
};

@RequestMapping()
class Sessions {
  @Post('/fill/:shape/:count')
  fill(@Param('shape') shape: string, @Param('count') count: number, ctx: Context) {
    ctx.session = shapes[shape](count);
    return {};
  }

  @Get('/visit')
  visit(ctx: Context) {
    ctx.session.visits = Number(ctx.session.visits ?? 0) + 1;
    return {};
  }

  @Get('/cpu')
  cpu() {
    const { user, system } = process.cpuUsage();
    return { microseconds: user + system };
  }
}

const { redis } = variant();
export const classes = [Sessions];
export const options = { sessions: { store: redis && redisSessions(redis) } };

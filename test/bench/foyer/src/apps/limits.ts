import { Get, RateLimit, RequestMapping } from 'foyer-mvc';
import { greeting } from '../../../workload.js';

@RequestMapping()
class Limits {
  @Get('/limited')
  @RateLimit({ to: 1_000_000_000, per: '1m' })
  limited() {
    return greeting();
  }

  @Get('/unlimited')
  unlimited() {
    return greeting();
  }
}

export const classes = [Limits];

import { Filter, type Context } from 'foyer-mvc';
import { Basket } from '../basket/basket.js';
import { formatCents } from '../money.js';
import { ShopService } from '../shop-service.js';

/** Gives every view `it.basket`, `it.money` and the path's `it.params`. */
@Filter('/*')
export class ViewData {
  constructor(private readonly shop: ShopService) {}

  doFilter(ctx: Context, next: () => Promise<void>): Promise<void> {
    ctx.state.basket = new Basket(ctx, this.shop);
    ctx.state.money = formatCents;
    ctx.state.params = ctx.params;
    return next();
  }
}

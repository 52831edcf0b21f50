import { Filter, type Context } from 'foyer-mvc';
import { Basket } from '../basket/basket.js';
import { formatCents } from '../money.js';
import { ShopService } from '../shop-service.js';

declare module 'foyer-mvc' {
  interface State {
    /** Absent from the page of a request that was refused before the filters ran. */
    basket?: Basket;
    money: typeof formatCents;
  }
}

/** Gives every view `it.basket` and `it.money`. */
@Filter('/*')
export class ViewData {
  constructor(private readonly shop: ShopService) {}

  doFilter(ctx: Context, next: () => Promise<void>): Promise<void> {
    ctx.state.basket = new Basket(ctx, this.shop);
    ctx.state.money = formatCents;
    return next();
  }
}

import { Filter, type Context } from 'foyer-mvc';
import { Basket } from '../basket/basket.js';
import { ShopService } from '../shop-service.js';

/** Gives the checkout form `it.lines`, also when it comes back with errors. A view cannot await. */
@Filter('/*')
export class OrderSummary {
  constructor(private readonly shop: ShopService) {}

  async doFilter(ctx: Context, next: () => Promise<void>): Promise<void> {
    if (['Checkout.form', 'Checkout.place'].includes(ctx.route.id)) {
      ctx.state.lines = await new Basket(ctx, this.shop).lines();
    }
    await next();
  }
}

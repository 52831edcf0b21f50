import { HttpError, Service, type Context } from 'foyer-mvc';
import { OrderService } from './order-service.js';

/** A policy for routes whose `:id` is an order. It admits only the person who placed it. */
@Service()
export class OwnsOrder {
  constructor(private readonly orders: OrderService) {}

  async allows(ctx: Context): Promise<boolean> {
    if (!ctx.user) return false;
    const owner = await this.orders.ownerOf(Number(ctx.params.id));
    // Returning false would answer 403. To other people, an order does not exist.
    if (owner !== ctx.user.id) throw new HttpError(404, 'You have no such order.');
    return true;
  }
}

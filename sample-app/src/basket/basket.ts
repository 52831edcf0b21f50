import { createHash, randomUUID } from 'node:crypto';
import type { Context } from 'foyer-mvc';
import type { Product } from '../products/product-service.js';
import type { ShopService } from '../shop-service.js';

export const maxQuantity = 99;

export interface BasketLine extends Product {
  readonly quantity: number;
}

const keyPrefix = 'basket.';

/**
 * A visitor's basket. Each product has a session key of its own: Foyer saves sessions key by key,
 * so two products that are added at the same moment both stay.
 */
export class Basket {
  constructor(
    private readonly ctx: Context,
    private readonly shop: ShopService,
  ) {}

  /** Is new after every change, and stays after checkout. An order is placed once for each id. */
  get id(): string {
    const { basketId } = this.ctx.session;
    if (typeof basketId === 'string') return basketId;
    // A basket that release 0.1.0 stored has no id, but two clicks still send the same cookies.
    return createHash('sha256').update(this.ctx.get('cookie')).digest('hex');
  }

  get count(): number {
    return this.productIds().reduce((sum, id) => sum + this.quantityOf(id), 0);
  }

  async lines(): Promise<BasketLine[]> {
    const products = await this.shop.findProducts(this.productIds());
    return products.map((product) => ({ ...product, quantity: this.quantityOf(product.id) }));
  }

  quantityOf(productId: number): number {
    return Number(this.ctx.session[keyPrefix + productId] ?? 0);
  }

  set(productId: number, quantity: number): void {
    if (quantity > 0) this.ctx.session[keyPrefix + productId] = quantity;
    else delete this.ctx.session[keyPrefix + productId];
    this.ctx.session.basketId = randomUUID();
  }

  clear(): void {
    for (const id of this.productIds()) delete this.ctx.session[keyPrefix + id];
  }

  private productIds(): number[] {
    return Object.keys(this.ctx.session)
      .filter((key) => key.startsWith(keyPrefix))
      .map((key) => Number(key.slice(keyPrefix.length)));
  }
}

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

  get count(): number {
    return this.productIds().reduce((sum, id) => sum + this.quantityOf(id), 0);
  }

  lines(): BasketLine[] {
    return this.productIds().flatMap((id) => {
      const product = this.shop.findProduct(id);
      return product ? { ...product, quantity: this.quantityOf(id) } : [];
    });
  }

  quantityOf(productId: number): number {
    return Number(this.ctx.session[keyPrefix + productId] ?? 0);
  }

  set(productId: number, quantity: number): void {
    if (quantity > 0) this.ctx.session[keyPrefix + productId] = quantity;
    else delete this.ctx.session[keyPrefix + productId];
  }

  clear(): void {
    for (const id of this.productIds()) this.set(id, 0);
  }

  private productIds(): number[] {
    return Object.keys(this.ctx.session)
      .filter((key) => key.startsWith(keyPrefix))
      .map((key) => Number(key.slice(keyPrefix.length)))
      .sort((a, b) => a - b);
  }
}

import { Service } from 'foyer-mvc';
import { Database } from '../storage/database.js';
import { isId } from '../storage/tables.js';

export interface Address {
  readonly recipient: string;
  readonly street: string;
  readonly postcode: string;
  readonly city: string;
}

/** A product's name and price as they were when it was ordered. */
export interface OrderLine {
  readonly id: number;
  readonly name: string;
  readonly priceCents: number;
  readonly quantity: number;
}

export interface Order extends Address {
  readonly id: number;
  readonly lines: readonly OrderLine[];
}

@Service()
export class OrderService {
  constructor(private readonly database: Database) {}

  /**
   * Gives the id of the basket's one order, new or not, and nothing for an empty basket that was
   * never ordered. A unique index decides between two requests, so it holds across instances.
   */
  async place(
    personId: number,
    basketId: string,
    { recipient, street, postcode, city }: Address,
    lines: readonly OrderLine[],
  ): Promise<number | undefined> {
    if (lines.length === 0) return this.placedFor(personId, basketId);

    const newId = await this.database.transaction().execute(async (transaction) => {
      const order = await transaction
        .insertInto('orders')
        .values({ personId, basketId, recipient, street, postcode, city })
        .onConflict((conflict) => conflict.columns(['personId', 'basketId']).doNothing())
        .returning('id')
        .executeTakeFirst();
      if (!order) return undefined;

      const rows = lines.map(({ id, name, priceCents, quantity }) => ({
        orderId: order.id,
        productId: id,
        name,
        priceCents,
        quantity,
      }));
      await transaction.insertInto('orderLines').values(rows).execute();
      return order.id;
    });
    return newId ?? this.placedFor(personId, basketId);
  }

  /** The id of that basket's order, if it has one. */
  async placedFor(personId: number, basketId: string): Promise<number | undefined> {
    const order = await this.database
      .selectFrom('orders')
      .select('id')
      .where('personId', '=', personId)
      .where('basketId', '=', basketId)
      .executeTakeFirst();
    return order?.id;
  }

  /** The id of the person who placed the order, if there is such an order. */
  async ownerOf(orderId: number): Promise<number | undefined> {
    if (!isId(orderId)) return undefined;
    const order = await this.database
      .selectFrom('orders')
      .select('personId')
      .where('id', '=', orderId)
      .executeTakeFirst();
    return order?.personId;
  }

  async get(orderId: number): Promise<Order> {
    const order = await this.database
      .selectFrom('orders')
      .select(['id', 'recipient', 'street', 'postcode', 'city'])
      .where('id', '=', orderId)
      .executeTakeFirstOrThrow();
    const lines = await this.database
      .selectFrom('orderLines')
      .select(['productId as id', 'name', 'priceCents', 'quantity'])
      .where('orderId', '=', orderId)
      .orderBy('productId')
      .execute();
    return { ...order, lines };
  }
}

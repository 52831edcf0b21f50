import { Service } from 'foyer-mvc';
import { Database } from '../storage/database.js';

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

  /** Gives the new order's id. */
  place(personId: number, address: Address, lines: readonly OrderLine[]): number {
    return this.database.transaction(() => {
      const orderId = this.database.insert(
        'INSERT INTO orders (person_id, recipient, street, postcode, city) VALUES (?, ?, ?, ?, ?)',
        personId,
        address.recipient,
        address.street,
        address.postcode,
        address.city,
      );
      const sql = `INSERT INTO order_lines (order_id, product_id, name, price_cents, quantity)
                   VALUES (?, ?, ?, ?, ?)`;
      for (const { id, name, priceCents, quantity } of lines) {
        this.database.insert(sql, orderId, id, name, priceCents, quantity);
      }
      return orderId;
    });
  }

  /** Finds only that person's own orders. */
  find(personId: number, orderId: number): Order | undefined {
    const address = this.database.get<Address>(
      'SELECT recipient, street, postcode, city FROM orders WHERE id = ? AND person_id = ?',
      orderId,
      personId,
    );
    if (!address) return undefined;
    const lines = this.database.all<OrderLine>(
      `SELECT product_id AS id, name, price_cents AS priceCents, quantity
       FROM order_lines WHERE order_id = ? ORDER BY product_id`,
      orderId,
    );
    return { ...address, id: orderId, lines };
  }
}

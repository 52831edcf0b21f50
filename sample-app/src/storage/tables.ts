import type { Generated } from 'kysely';

export type Role = 'admin' | 'customer';

/** What the migrations build, for the compiler. `priceCents` here is `price_cents` in SQL. */
export interface Tables {
  people: {
    id: Generated<number>;
    name: string;
    email: string;
    role: Role;
    passwordHash: string;
  };
  products: {
    id: Generated<number>;
    name: string;
    description: string;
    priceCents: number;
    drawing: string | null;
  };
  pictures: {
    productId: number;
    type: string;
    bytes: Uint8Array;
  };
  orders: {
    id: Generated<number>;
    personId: number;
    /** Orders from before schema version 3 have none. */
    basketId: string | null;
    recipient: string;
    street: string;
    postcode: string;
    city: string;
    /** PostgreSQL gives a date, and SQLite gives text in UTC. */
    placedAt: Generated<Date | string>;
  };
  orderLines: {
    orderId: number;
    productId: number;
    name: string;
    priceCents: number;
    quantity: number;
  };
}

/** Ask before you look up a number from a request: for any other, PostgreSQL throws. */
export function isId(value: number): boolean {
  return Number.isInteger(value) && value > 0 && value < 2 ** 31;
}

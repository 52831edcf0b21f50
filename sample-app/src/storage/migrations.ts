import { sql, type Kysely } from 'kysely';
import type { SchemaWords } from './engine.js';
import { seed } from './seed.js';

type Step = (db: Kysely<unknown>, words: SchemaWords) => Promise<void>;

/**
 * Each step takes the schema one version further, and a database's version is the number of steps
 * that it has had. To change the schema, add a step and update tables.ts. Never edit a step.
 */
const steps: readonly Step[] = [addPeopleAndProducts, addOrders, orderEachBasketOnce];

export const newestVersion = steps.length;

export function refuseNewer(version: number, database: string): void {
  if (version <= newestVersion) return;
  throw new Error(
    `${database} has schema version ${version}, but this shop knows only up to ` +
      `${newestVersion}. Run the newer shop that wrote it, or use another database.`,
  );
}

export async function migrateFrom(
  version: number,
  db: Kysely<unknown>,
  words: SchemaWords,
): Promise<void> {
  for (const step of steps.slice(version)) await step(db, words);
  if (version === 0) await seed(db);
}

async function addPeopleAndProducts(db: Kysely<unknown>, words: SchemaWords): Promise<void> {
  await db.schema
    .createTable('people')
    .addColumn('id', words.id)
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('email', 'text', (column) => column.notNull().unique())
    .addColumn('role', 'text', (column) => column.notNull())
    .addColumn('password_hash', 'text', (column) => column.notNull())
    .modifyEnd(words.tableOptions)
    .execute();
  await db.schema
    .createTable('products')
    .addColumn('id', words.id)
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('description', 'text', (column) => column.notNull())
    .addColumn('price_cents', 'integer', (column) => column.notNull().check(sql`price_cents > 0`))
    .addColumn('drawing', 'text')
    .modifyEnd(words.tableOptions)
    .execute();
  await db.schema
    .createTable('pictures')
    .addColumn('product_id', 'integer', (column) => column.primaryKey().references('products.id'))
    .addColumn('type', 'text', (column) => column.notNull())
    .addColumn('bytes', words.bytes, (column) => column.notNull())
    .modifyEnd(words.tableOptions)
    .execute();
}

async function addOrders(db: Kysely<unknown>, words: SchemaWords): Promise<void> {
  await db.schema
    .createTable('orders')
    .addColumn('id', words.id)
    .addColumn('person_id', 'integer', (column) => column.notNull().references('people.id'))
    .addColumn('recipient', 'text', (column) => column.notNull())
    .addColumn('street', 'text', (column) => column.notNull())
    .addColumn('postcode', 'text', (column) => column.notNull())
    .addColumn('city', 'text', (column) => column.notNull())
    .addColumn('placed_at', words.time, (column) =>
      column.notNull().defaultTo(sql`current_timestamp`),
    )
    .modifyEnd(words.tableOptions)
    .execute();
  await db.schema
    .createTable('order_lines')
    .addColumn('order_id', 'integer', (column) => column.notNull().references('orders.id'))
    .addColumn('product_id', 'integer', (column) => column.notNull().references('products.id'))
    .addColumn('name', 'text', (column) => column.notNull())
    .addColumn('price_cents', 'integer', (column) => column.notNull())
    .addColumn('quantity', 'integer', (column) => column.notNull().check(sql`quantity > 0`))
    .addPrimaryKeyConstraint('order_lines_key', ['order_id', 'product_id'])
    .modifyEnd(words.tableOptions)
    .execute();
}

async function orderEachBasketOnce(db: Kysely<unknown>): Promise<void> {
  await db.schema.alterTable('orders').addColumn('basket_id', 'text').execute();
  await db.schema
    .createIndex('one_order_for_a_basket')
    .on('orders')
    .columns(['person_id', 'basket_id'])
    .unique()
    .execute();
}

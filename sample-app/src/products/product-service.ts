import { Service } from 'foyer-mvc';
import type { Kysely } from 'kysely';
import { Database } from '../storage/database.js';
import { isId, type Tables } from '../storage/tables.js';
import type { Picture } from './pictures.js';

export interface NewProduct {
  readonly name: string;
  readonly description: string;
  readonly priceCents: number;
}

export interface Product extends NewProduct {
  readonly id: number;
  /** The name of a drawing in public/pictures, or nothing if the picture was uploaded. */
  readonly drawing: string | null;
}

@Service()
export class ProductService {
  constructor(private readonly database: Database) {}

  /** Matches here, since SQLite ignores case only in ASCII. A large shop needs a text index. */
  async search(search: string): Promise<Product[]> {
    const words = search.toLowerCase().split(/\s+/);
    const products = await this.database.selectFrom('products').selectAll().orderBy('id').execute();
    return products.filter((product) => {
      const text = `${product.name} ${product.description}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
  }

  cheaperThan(cents: number): Promise<Product[]> {
    return this.database
      .selectFrom('products')
      .selectAll()
      .where('priceCents', '<', cents)
      .orderBy('priceCents')
      .orderBy('id')
      .execute();
  }

  async find(ids: readonly number[]): Promise<Product[]> {
    const possibleIds = ids.filter(isId);
    if (possibleIds.length === 0) return [];
    return this.database
      .selectFrom('products')
      .selectAll()
      .where('id', 'in', possibleIds)
      .orderBy('id')
      .execute();
  }

  async picture(productId: number): Promise<Picture | undefined> {
    if (!isId(productId)) return undefined;
    return this.database
      .selectFrom('pictures')
      .select(['type', 'bytes'])
      .where('productId', '=', productId)
      .executeTakeFirst();
  }

  add(product: NewProduct, picture?: Picture): Promise<Product> {
    return this.database.transaction().execute(async (transaction) => {
      const added = await transaction
        .insertInto('products')
        .values({ ...toRow(product), drawing: picture ? null : 'parcel' })
        .returningAll()
        .executeTakeFirstOrThrow();
      if (picture) await putPicture(transaction, added.id, picture);
      return added;
    });
  }

  /** Without a new picture, the product keeps the one that it has. */
  change(id: number, product: NewProduct, picture?: Picture): Promise<void> {
    return this.database.transaction().execute(async (transaction) => {
      await transaction
        .updateTable('products')
        .set(picture ? { ...toRow(product), drawing: null } : toRow(product))
        .where('id', '=', id)
        .execute();
      if (picture) await putPicture(transaction, id, picture);
    });
  }
}

function toRow({ name, description, priceCents }: NewProduct): NewProduct {
  return { name: name.trim(), description: description.trim(), priceCents };
}

async function putPicture(db: Kysely<Tables>, productId: number, picture: Picture): Promise<void> {
  await db
    .insertInto('pictures')
    .values({ productId, ...picture })
    .onConflict((conflict) => conflict.column('productId').doUpdateSet(picture))
    .execute();
}

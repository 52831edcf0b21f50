import { Service } from 'foyer-mvc';
import { Database } from '../storage/database.js';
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

const selectProducts =
  'SELECT id, name, description, price_cents AS priceCents, drawing FROM products';

@Service()
export class ProductService {
  constructor(private readonly database: Database) {}

  /** Matches here, since SQLite ignores case only in ASCII. A large shop would use FTS5. */
  search(search: string): Product[] {
    const words = search.toLowerCase().split(/\s+/);
    return this.database.all<Product>(`${selectProducts} ORDER BY id`).filter((product) => {
      const text = `${product.name} ${product.description}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
  }

  cheaperThan(cents: number): Product[] {
    return this.database.all(`${selectProducts} WHERE price_cents < ? ORDER BY price_cents`, cents);
  }

  find(id: number): Product | undefined {
    return this.database.get(`${selectProducts} WHERE id = ?`, id);
  }

  picture(productId: number): Picture | undefined {
    return this.database.get('SELECT type, bytes FROM pictures WHERE product_id = ?', productId);
  }

  /** Gives the new product's id. */
  add({ name, description, priceCents }: NewProduct, picture?: Picture): number {
    return this.database.transaction(() => {
      const id = this.database.insert(
        'INSERT INTO products (name, description, price_cents, drawing) VALUES (?, ?, ?, ?)',
        name.trim(),
        description.trim(),
        priceCents,
        picture ? null : 'parcel',
      );
      if (picture) {
        const sql = 'INSERT INTO pictures (product_id, type, bytes) VALUES (?, ?, ?)';
        this.database.insert(sql, id, picture.type, picture.bytes);
      }
      return id;
    });
  }
}

/**
 * Each step takes the schema one version further, and a file's version is the number of steps that
 * it has had. To change the schema, add a step. Never edit one.
 */
export const migrations: readonly string[] = [
  `CREATE TABLE people (
     id INTEGER PRIMARY KEY,
     name TEXT NOT NULL,
     email TEXT NOT NULL UNIQUE,
     role TEXT NOT NULL,
     password_hash TEXT NOT NULL
   ) STRICT;
   CREATE TABLE products (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     name TEXT NOT NULL,
     description TEXT NOT NULL,
     price_cents INTEGER NOT NULL CHECK (price_cents > 0),
     drawing TEXT
   ) STRICT;
   CREATE TABLE pictures (
     product_id INTEGER PRIMARY KEY REFERENCES products,
     type TEXT NOT NULL,
     bytes BLOB NOT NULL
   ) STRICT;`,

  `CREATE TABLE orders (
     id INTEGER PRIMARY KEY AUTOINCREMENT,
     person_id INTEGER NOT NULL REFERENCES people,
     recipient TEXT NOT NULL,
     street TEXT NOT NULL,
     postcode TEXT NOT NULL,
     city TEXT NOT NULL,
     placed_at TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP
   ) STRICT;
   CREATE TABLE order_lines (
     order_id INTEGER NOT NULL REFERENCES orders,
     product_id INTEGER NOT NULL REFERENCES products,
     name TEXT NOT NULL,
     price_cents INTEGER NOT NULL,
     quantity INTEGER NOT NULL CHECK (quantity > 0),
     PRIMARY KEY (order_id, product_id)
   ) STRICT;`,
];

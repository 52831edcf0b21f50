-- A database of release 0.1.0, at schema version 2. Every later shop has to open it, so it never changes.
CREATE TABLE people (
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
) STRICT;
CREATE TABLE orders (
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
) STRICT;
INSERT INTO people VALUES (1, 'Shop admin', 'admin@example.com', 'admin', '');
INSERT INTO products VALUES (1, 'Boot rack', 'Holds four pairs.', 4500, NULL);
INSERT INTO pictures VALUES (1, 'image/png', x'89504e470d0a1a0a');
INSERT INTO orders VALUES (1, 1, 'Front desk', '1 Main St', '50667', 'Köln', '2026-01-02 03:04:05');
INSERT INTO orders VALUES (2, 1, 'Back door', '1 Main St', '50667', 'Köln', '2026-01-03 03:04:05');
INSERT INTO order_lines VALUES (1, 1, 'Boot rack', 4500, 2), (2, 1, 'Boot rack', 4000, 1);
PRAGMA user_version = 2;

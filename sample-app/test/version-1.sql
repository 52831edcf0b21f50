-- A database at schema version 1. Every later shop has to open it, so it never changes.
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
INSERT INTO products VALUES (1, 'Boot rack', 'Holds four pairs.', 4500, 'parcel');
PRAGMA user_version = 1;

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import sqlite from 'node-sqlite3-wasm';
import { ShopSettings } from '../dist/settings.js';
import { Database } from '../dist/storage/database.js';
import { newFolder } from './open-shop.js';

function folderWithDatabase(sql: string): string {
  const folder = newFolder();
  const connection = new sqlite.Database(join(folder, 'shop.sqlite'));
  connection.exec(sql);
  connection.close();
  return folder;
}

function open(folder: string): Database {
  return new Database(new ShopSettings({ SHOP_DATA: folder }));
}

function query(folder: string, sql: string): unknown[] {
  const database = open(folder);
  const rows = database.all(sql);
  database.close();
  return rows;
}

/** Runs `code` in another process, which has the folder open as `database`. */
function inAnotherProcess(folder: string, code: string) {
  const script = `
    import { Database } from '../dist/storage/database.js';
    const database = new Database({ dataFolder: process.argv[1] });
    ${code}`;
  const args = ['--input-type=module', '--eval', script, folder];
  return spawnSync(process.execPath, args, { cwd: import.meta.dirname, encoding: 'utf8' });
}

test('a new database is seeded, once', () => {
  const folder = newFolder();
  open(folder).close();

  assert.deepEqual(query(folder, 'SELECT count(*) AS count FROM products'), [{ count: 8 }]);
});

test('a database of version 1 keeps its data and gains orders', () => {
  const sql = readFileSync(new URL('../test/version-1.sql', import.meta.url), 'utf8');
  const folder = folderWithDatabase(sql);

  assert.deepEqual(query(folder, 'SELECT name FROM products'), [{ name: 'Boot rack' }]);
  assert.deepEqual(query(folder, 'SELECT * FROM orders'), []);
});

test('a database from a newer shop is refused, and left as it is', () => {
  const folder = folderWithDatabase('PRAGMA user_version = 99');
  const before = readFileSync(join(folder, 'shop.sqlite'));

  assert.throws(() => open(folder), /has schema version 99, but this shop knows only up to \d/);
  assert.ok(readFileSync(join(folder, 'shop.sqlite')).equals(before));
});

test('a killed process loses nothing that it committed, and leaves nothing half done', () => {
  const folder = newFolder();
  const { signal } = inAnotherProcess(
    folder,
    `database.all("UPDATE products SET name = 'committed'");
     database.transaction(() => {
       database.all("UPDATE products SET name = 'half done'");
       // Larger than the cache, so that changes reach the disk before the commit.
       database.all("INSERT INTO pictures VALUES (1, 'image/png', zeroblob(30000000))");
       database.all('SELECT hex(bytes) IS NULL FROM pictures');
       process.kill(process.pid, 'SIGKILL');
     });`,
  );

  assert.equal(signal, 'SIGKILL');
  assert.deepEqual(query(folder, 'SELECT DISTINCT name FROM products'), [{ name: 'committed' }]);
  assert.deepEqual(query(folder, 'PRAGMA integrity_check'), [{ integrity_check: 'ok' }]);
});

test('a second process is told which one has the database', (t) => {
  const folder = newFolder();
  const database = open(folder);
  t.after(() => database.close());

  assert.match(inAnotherProcess(folder, '').stderr, RegExp(`in use by process ${process.pid}`));
});

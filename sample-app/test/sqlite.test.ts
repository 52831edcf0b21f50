import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { sql } from 'kysely';
import sqlite from 'node-sqlite3-wasm';
import { ShopSettings } from '../dist/settings.js';
import { Database } from '../dist/storage/database.js';
import { address, admin, newFolder, openShop } from './open-shop.js';

function folderWithDatabase(statements: string): string {
  const folder = newFolder();
  const connection = new sqlite.Database(join(folder, 'shop.sqlite'));
  connection.exec(statements);
  connection.close();
  return folder;
}

function folderAtVersion(version: number): string {
  const file = new URL(`../test/version-${version}.sql`, import.meta.url);
  return folderWithDatabase(readFileSync(file, 'utf8'));
}

async function open(folder: string): Promise<Database> {
  const database = new Database(new ShopSettings({ SHOP_DATA: folder }));
  await database.open();
  return database;
}

async function query(folder: string, statement: string): Promise<unknown[]> {
  const database = await open(folder);
  const { rows } = await sql.raw(statement).execute(database);
  await database.close();
  return rows;
}

/** Every row of every table, read without the shop. */
function contentOf(folder: string) {
  const connection = new sqlite.Database(join(folder, 'shop.sqlite'));
  connection.exec('pragma locking_mode = exclusive');
  const tables = connection.all(`select name from sqlite_schema where type = 'table'`);
  const content = tables.map(({ name }) => [name, connection.all(`select * from ${name}`)]);
  connection.close();
  return Object.fromEntries(content) as Record<string, object[]>;
}

/** Runs `code` in another process, which has the folder open as `database`. */
function inAnotherProcess(folder: string, code: string) {
  const script = `
    import { sql } from 'kysely';
    import { Database } from '../dist/storage/database.js';
    const database = new Database({ dataFolder: process.argv[1] });
    await database.open();
    ${code}`;
  const args = ['--input-type=module', '--eval', script, folder];
  return spawnSync(process.execPath, args, { cwd: import.meta.dirname, encoding: 'utf8' });
}

test('a database of version 1 keeps its data and gains orders', async () => {
  const folder = folderAtVersion(1);

  assert.deepEqual(await query(folder, 'select name from products'), [{ name: 'Boot rack' }]);
  assert.deepEqual(await query(folder, 'select basket_id from orders'), []);
});

test('a database of version 2 keeps every row', async () => {
  const folder = folderAtVersion(2);
  const before = contentOf(folder);
  await (await open(folder)).close();

  const orders = before.orders.map((order) => ({ ...order, basket_id: null }));
  assert.equal(orders.length, 2);
  assert.deepEqual(contentOf(folder), { ...before, orders });
});

test('a database of version 2 shows its old orders and takes a new one', async (t) => {
  const shop = (await openShop(t, {}, { SHOP_DATA: folderAtVersion(2) })).as(admin);

  const { text } = await shop.get('/checkout/orders/1', { secure: true });
  assert.match(text, /to Front desk,.*Köln.*2 × Boot rack.*\$90\.00/s);
  await shop.post('/basket', { form: { product: 1 } });
  const placed = await shop.post('/checkout', { form: address, secure: true });
  assert.equal(placed.headers.location, '/checkout/orders/3');
});

test('a database from a newer shop is refused, and left as it is', async () => {
  const folder = folderWithDatabase('pragma user_version = 99');
  const before = readFileSync(join(folder, 'shop.sqlite'));

  await assert.rejects(open(folder), /has schema version 99, but this shop knows only up to \d/);
  assert.ok(readFileSync(join(folder, 'shop.sqlite')).equals(before));
});

test('a killed process loses nothing that it committed, and leaves nothing half done', async () => {
  const folder = newFolder();
  const { signal } = inAnotherProcess(
    folder,
    `await database.updateTable('products').set({ name: 'committed' }).execute();
     await database.transaction().execute(async (db) => {
       await db.updateTable('products').set({ name: 'half done' }).execute();
       // Larger than the cache, so that changes reach the disk before the commit.
       await sql.raw("insert into pictures values (1, 'image/png', zeroblob(30000000))").execute(db);
       await sql.raw('select hex(bytes) is null from pictures').execute(db);
       process.kill(process.pid, 'SIGKILL');
     });`,
  );

  assert.equal(signal, 'SIGKILL');
  assert.deepEqual(await query(folder, 'select distinct name from products'), [
    { name: 'committed' },
  ]);
  assert.deepEqual(await query(folder, 'pragma integrity_check'), [{ integrityCheck: 'ok' }]);
});

test('a second process is told which one has the database', async (t) => {
  const folder = newFolder();
  const database = await open(folder);
  t.after(() => database.close());

  assert.match(inAnotherProcess(folder, '').stderr, RegExp(`in use by process ${process.pid}`));
});

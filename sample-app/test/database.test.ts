import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ShopSettings } from '../dist/settings.js';
import { Database } from '../dist/storage/database.js';
import { newDatabase, openShop } from './open-shop.js';

test('a new database is seeded, once', async (t) => {
  const env = await newDatabase();
  const first = new Database(new ShopSettings(env));
  await first.open();
  await first.close();

  const shop = await openShop(t, {}, env);
  assert.equal(((await shop.get('/api/products')).json as unknown[]).length, 8);
});

test('a transaction that fails leaves nothing behind', async (t) => {
  const database = (await openShop(t)).app.container.get(Database);
  const failing = database.transaction().execute(async (transaction) => {
    const { numDeletedRows } = await transaction.deleteFrom('products').executeTakeFirstOrThrow();
    assert.equal(numDeletedRows, 8n);
    const picture = { productId: 1, type: 'image/png', bytes: Buffer.of(1) };
    await transaction.insertInto('pictures').values(picture).execute();
  });

  await assert.rejects(failing, /foreign key/i);
  assert.equal((await database.selectFrom('products').select('id').execute()).length, 8);
});

test('a DATABASE_URL of another kind is refused, and not shown', () => {
  assert.throws(() => new ShopSettings({ DATABASE_URL: 'mysql://shop:secret@localhost/shop' }), {
    message: 'DATABASE_URL must start with postgres://. To use SQLite, leave it unset.',
  });
});

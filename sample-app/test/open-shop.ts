import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { TestContext } from 'node:test';
import type { Options } from 'foyer-mvc';
import { testApp, type TestApp } from 'foyer-mvc/testing';
import { shopOptions } from '../dist/options.js';
import { ShopSettings } from '../dist/settings.js';

export const admin = { id: 1, name: 'Shop admin', roles: ['admin'] };
export const adminLogin = { email: 'admin@example.com', password: 'the tests own password' };
export const customer = {
  name: 'First customer',
  email: 'first@example.com',
  password: 'long enough',
};

const scratch = mkdtempSync(join(tmpdir(), 'foyer-shop-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function newFolder(): string {
  return mkdtempSync(join(scratch, 'data-'));
}

/** The shop on a new database, closed after the test. */
export async function openShop(t: TestContext, options: Options = {}): Promise<TestApp> {
  const env = { SHOP_DATA: newFolder(), SHOP_ADMIN_PASSWORD: adminLogin.password };
  const shop = await testApp({ ...shopOptions(new ShopSettings(env)), ...options });
  t.after(() => shop.close());
  return shop;
}

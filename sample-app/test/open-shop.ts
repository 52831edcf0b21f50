import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, type TestContext } from 'node:test';
import type { Options } from 'foyer-mvc';
import { testApp, type TestApp } from 'foyer-mvc/testing';
import pg from 'pg';
import { shopOptions } from '../dist/options.js';
import { ShopSettings } from '../dist/settings.js';

export const admin = { id: 1, name: 'Shop admin', roles: ['admin'] };
export const adminLogin = { email: 'admin@example.com', password: 'the tests own password' };
export const customer = {
  name: 'First customer',
  email: 'first@example.com',
  password: 'long enough',
};
export const address = {
  recipient: 'Front desk',
  street: '1 Main St',
  postcode: '12345',
  city: 'Town',
};

const scratch = mkdtempSync(join(tmpdir(), 'foyer-shop-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

export function newFolder(): string {
  return mkdtempSync(join(scratch, 'data-'));
}

const postgresUrl = process.env.TEST_DATABASE_URL;
const postgresDatabases: string[] = [];

async function onPostgres(statement: string): Promise<void> {
  const client = new pg.Client(postgresUrl);
  await client.connect();
  await client.query(statement).finally(() => client.end());
}

after(async () => {
  for (const name of postgresDatabases) await onPostgres(`drop database ${name}`);
});

/** The variables for an empty database: on the server at TEST_DATABASE_URL, or else SQLite. */
export async function newDatabase(): Promise<NodeJS.ProcessEnv> {
  if (!postgresUrl) return { SHOP_DATA: newFolder() };

  const name = `shop_test_${randomUUID().replaceAll('-', '')}`;
  await onPostgres(`create database ${name}`);
  postgresDatabases.push(name);
  const url = new URL(postgresUrl);
  url.pathname = name;
  return { DATABASE_URL: url.href };
}

/** The shop, closed after the test. It gets a new database unless you pass one. */
export async function openShop(
  t: TestContext,
  options: Options = {},
  database?: NodeJS.ProcessEnv,
): Promise<TestApp> {
  const env = { ...(database ?? (await newDatabase())), SHOP_ADMIN_PASSWORD: adminLogin.password };
  const shop = await testApp({ ...shopOptions(new ShopSettings(env)), ...options });
  t.after(() => shop.close());
  return shop;
}

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Service } from 'foyer-mvc';
import { preDestroy } from 'inversify';
import sqlite, { type JSValue } from 'node-sqlite3-wasm';
import { ShopSettings } from '../settings.js';
import { claim } from './claim.js';
import { migrations } from './migrations.js';
import { seed } from './seed.js';

/** The shop's SQLite file, at the newest version of the schema. */
@Service()
export class Database {
  private readonly connection: sqlite.Database;
  private readonly release: () => void;

  constructor({ dataFolder }: ShopSettings) {
    const file = join(dataFolder, 'shop.sqlite');
    mkdirSync(dataFolder, { recursive: true, mode: 0o700 });
    this.release = claim(file);
    this.connection = new sqlite.Database(file);
    try {
      // This driver never rolls back the ordinary journal of a killed process. It does recover
      // from a write-ahead log, which it supports only under an exclusive lock.
      this.connection.exec('PRAGMA locking_mode = EXCLUSIVE');
      const version = this.schemaVersion(file);
      this.connection.exec('PRAGMA journal_mode = WAL');
      this.migrateFrom(version);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  all<Row>(sql: string, ...values: JSValue[]): Row[] {
    return this.connection.all(sql, values) as Row[];
  }

  get<Row>(sql: string, ...values: JSValue[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0];
  }

  /** Gives the new row's id. */
  insert(sql: string, ...values: JSValue[]): number {
    return Number(this.connection.run(sql, values).lastInsertRowid);
  }

  transaction<T>(work: () => T): T {
    this.connection.exec('BEGIN');
    try {
      const result = work();
      this.connection.exec('COMMIT');
      return result;
    } finally {
      if (this.connection.inTransaction) this.connection.exec('ROLLBACK');
    }
  }

  @preDestroy()
  close(): void {
    this.connection.close();
    this.release();
  }

  private schemaVersion(file: string): number {
    const version = Number(this.connection.get('PRAGMA user_version')?.user_version);
    if (version > migrations.length) {
      throw new Error(
        `${file} has schema version ${version}, but this shop knows only up to ` +
          `${migrations.length}. Run the newer shop that wrote it, or set SHOP_DATA to another folder.`,
      );
    }
    return version;
  }

  private migrateFrom(version: number): void {
    this.transaction(() => {
      for (const step of migrations.slice(version)) this.connection.exec(step);
      if (version === 0) this.connection.exec(seed);
      this.connection.exec(`PRAGMA user_version = ${migrations.length}`);
    });
  }
}

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { Kysely, sql, SqliteDialect, type SqliteDatabase } from 'kysely';
import sqlite, { type JSValue } from 'node-sqlite3-wasm';
import { claim } from './claim.js';
import type { Engine, SchemaWords } from './engine.js';
import { migrateFrom, newestVersion, refuseNewer } from './migrations.js';

const words: SchemaWords = {
  id: sql`integer primary key autoincrement`,
  bytes: sql`blob`,
  time: sql`text`,
  tableOptions: sql`strict`,
};

/** A file for one process at a time. The driver is WebAssembly, so there is nothing to build. */
export function sqliteIn(folder: string): Engine {
  const file = join(folder, 'shop.sqlite');
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  const release = claim(file);
  const connection = new sqlite.Database(file);
  const dialect = new SqliteDialect({ database: forKysely(connection) });

  async function migrate(): Promise<void> {
    // This driver never rolls back the ordinary journal of a killed process. It does recover
    // from a write-ahead log, which it supports only under an exclusive lock.
    connection.exec('pragma locking_mode = exclusive');
    const version = Number(connection.get('pragma user_version')?.user_version);
    refuseNewer(version, file);
    connection.exec('pragma journal_mode = wal');

    await new Kysely({ dialect }).transaction().execute(async (transaction) => {
      await migrateFrom(version, transaction, words);
      await sql`pragma user_version = ${sql.lit(newestVersion)}`.execute(transaction);
    });
  }

  function close(): void {
    connection.close();
    release();
  }

  return { dialect, migrate, close };
}

/** Kysely expects the interface of better-sqlite3. */
function forKysely(connection: sqlite.Database): SqliteDatabase {
  return {
    close: () => connection.close(),
    prepare: (query) => ({
      reader: /^\s*(select|with|pragma|explain)\b|\breturning\b/i.test(query),
      all: (values) => connection.all(query, values as JSValue[]),
      run: (values) => connection.run(query, values as JSValue[]),
      iterate: (values) => connection.all(query, values as JSValue[]).values(),
    }),
  };
}

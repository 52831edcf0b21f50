import { HealthCheck, Service } from 'foyer-mvc';
import { postConstruct, preDestroy } from 'inversify';
import { CamelCasePlugin, Kysely, sql } from 'kysely';
import { ShopSettings } from '../settings.js';
import type { Engine } from './engine.js';
import { postgresAt } from './postgres.js';
import { sqliteIn } from './sqlite.js';
import type { Tables } from './tables.js';

/** Typed queries, on PostgreSQL if `DATABASE_URL` is set and otherwise on a SQLite file. */
@Service()
@HealthCheck()
export class Database extends Kysely<Tables> {
  private readonly engine: Engine;

  constructor({ databaseUrl, dataFolder }: ShopSettings) {
    const engine = databaseUrl ? postgresAt(databaseUrl) : sqliteIn(dataFolder);
    super({ dialect: engine.dialect, plugins: [new CamelCasePlugin()] });
    this.engine = engine;
  }

  @postConstruct()
  async open(): Promise<void> {
    try {
      await this.engine.migrate();
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  /** While this throws, /health/ready answers 503. */
  async check(): Promise<void> {
    await sql`select 1`.execute(this);
  }

  @preDestroy()
  async close(): Promise<void> {
    await this.engine.close();
  }
}

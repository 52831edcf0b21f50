import type { Dialect, RawBuilder } from 'kysely';

/** PostgreSQL or SQLite. */
export interface Engine {
  readonly dialect: Dialect;
  /** Brings the schema up to date in one transaction, and stores its new version. */
  migrate(): Promise<void>;
  close(): Promise<void> | void;
}

/** The few words of a table's definition that the two write differently. */
export interface SchemaWords {
  readonly id: RawBuilder<unknown>;
  readonly bytes: RawBuilder<unknown>;
  readonly time: RawBuilder<unknown>;
  readonly tableOptions: RawBuilder<unknown>;
}

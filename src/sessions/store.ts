/** Where sessions are kept. Values are JSON text. */
export interface SessionStore {
  create(id: string, values: Record<string, string>, ttlMs: number): Promise<void>;
  /** Also starts the session's idle time afresh. */
  load(id: string, ttlMs: number): Promise<Record<string, string> | undefined>;
  /** Does nothing to a session that is gone. */
  update(id: string, changed: Record<string, string>, removed: string[]): Promise<void>;
  destroy(id: string): Promise<void>;
  close?(): Promise<void>;
}

export type StoredValues = Readonly<Record<string, string>>;

export interface Changes {
  readonly changed: Record<string, string>;
  readonly removed: string[];
}

export function withChanges(values: StoredValues, { changed, removed }: Changes): StoredValues {
  const result = { ...values, ...changed };
  for (const key of removed) delete result[key];
  return result;
}

import type { Table } from './table.js';

/** Counts the requests in flight on each table, so that a replaced one can be ended after them. */
export class Traffic {
  readonly #counts = new Map<Table, number>();
  #waiting: { readonly tables: readonly Table[]; readonly resolve: () => void }[] = [];

  enter(table: Table): void {
    this.#counts.set(table, (this.#counts.get(table) ?? 0) + 1);
  }

  leave(table: Table): void {
    this.#counts.set(table, (this.#counts.get(table) ?? 1) - 1);
    if (this.#waiting.length > 0) this.#wake();
  }

  /** Resolves when no request runs on any table that has been used so far, but for `current`. */
  drained(current?: Table): Promise<void> {
    const tables = [...this.#counts.keys()].filter((table) => table !== current);
    return new Promise((resolve) => {
      this.#waiting.push({ tables, resolve });
      this.#wake();
    });
  }

  /** Resolves when no request runs at all, or when the time is up. */
  ended(limitMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, limitMs);
      void this.drained().then(() => {
        clearTimeout(timer);
        resolve();
      });
    });
  }

  #wake(): void {
    this.#waiting = this.#waiting.filter(({ tables, resolve }) => {
      for (const table of tables) {
        if (this.#counts.get(table) === 0) this.#counts.delete(table);
      }
      const isBusy = tables.some((table) => this.#counts.has(table));
      if (!isBusy) resolve();
      return isBusy;
    });
  }
}

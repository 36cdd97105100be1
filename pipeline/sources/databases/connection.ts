export type Cells = (string | null)[];

/** One read-only snapshot of a database. Every value arrives as the server's own text, so nothing is rounded. */
export interface Connection {
  quote(name: string): string;
  /** A value of a column, written so that comparing with it is exact. */
  literal(value: string, column: DatabaseColumn): string;
  columns(table: string): Promise<DatabaseColumn[]>;
  /** Fetches a result a batch at a time, so memory stays flat. */
  batches(sql: string): AsyncIterable<Cells[]>;
  close(): Promise<void>;
}

export interface DatabaseColumn {
  name: string;
  isNumber: boolean;
}

export const BATCH_ROWS = 10_000;
export const CONNECT_TIMEOUT_MS = 15_000;

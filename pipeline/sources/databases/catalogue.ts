import { groupBy } from "../../../lib/collections";
import type { Connection } from "./connection";

export interface ForeignKey {
  columns: string[];
  table: string;
  /** The columns of that table. */
  targets: string[];
}

/** The keys that a database declares for a table. */
export interface DeclaredKeys {
  primary: string[];
  foreign: ForeignKey[];
}

export async function listDatabaseTables({ dialect, rows }: Connection): Promise<string[]> {
  return (await rows(dialect.tables)).map(([name]) => name as string);
}

/** Whether two names may be one table, with and without its schema. */
export function isSameTable(one: string, other: string): boolean {
  return (
    one === other || one.replace(/^[^.]*\./, "") === other || other.replace(/^[^.]*\./, "") === one
  );
}

export async function declaredKeysOf(
  { dialect, rows }: Connection,
  table: string,
): Promise<DeclaredKeys> {
  const all = await rows(dialect.keys);
  const exact = all.filter(([name]) => name === table);
  const own =
    exact.length > 0 ? exact : all.filter(([name]) => name === table.replace(/^[^.]*\./, ""));
  const keys = [...groupBy(own, ([, constraint]) => constraint as string).values()].map(
    (parts) => ({
      columns: parts.map((part) => part[2] as string),
      table: parts[0]?.[3] ?? "",
      targets: parts.map((part) => part[4] as string),
    }),
  );
  return {
    primary: keys.find((key) => !key.table)?.columns ?? [],
    foreign: keys.filter((key) => key.table),
  };
}

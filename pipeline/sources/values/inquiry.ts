import { mapValues } from "../../../lib/collections";
import { identifier } from "../../../lib/sql-text";
import type { Source, SourceColumn } from "../../domain/domain";
import { type Engine, firstRow } from "../../engines/engine";
import type { Sheet } from "../formats/sheet";
import type { Layout } from "../header";
import type { SourceSettings } from "../settings";
import type { Evidence } from "./verdict";

export interface Reading {
  source: Source;
  sheet: Sheet;
  layout: Layout;
  file: string;
  settings: SourceSettings;
  currency: string;
}

/** One column, whose distinct cleaned values are in `work.spellings`. */
export interface Inquiry extends Reading {
  engine: Engine;
  column: SourceColumn;
  position: number;
  place: string;
  notes: string[];
}

/** For each condition, how many of the column's cells meet it, and the first of them. */
export async function gather<Key extends string>(
  engine: Engine,
  conditions: Record<Key, string>,
): Promise<Record<Key, Evidence>> {
  const tests = Object.entries<string>(conditions);
  const list = tests.map(([key]) => {
    const only = `FILTER (WHERE ${identifier(key)})`;
    return `sum(n) ${only} AS "${key} count", arg_min(v, first_row) ${only} AS "${key} example", min(first_row) ${only} AS "${key} row"`;
  });
  const row = await firstRow(
    engine,
    `SELECT ${list.join(", ")} FROM (SELECT *, ${tests.map(([key, test]) => `${test} AS ${identifier(key)}`).join(", ")} FROM work.spellings)`,
  );
  return mapValues(conditions, (_, key) => ({
    count: Number(row[`${key} count`]),
    example: row[`${key} example`] ?? "",
    row: Number(row[`${key} row`]),
  })) as Record<Key, Evidence>;
}

import type { Tally } from "../../lib/model/quality";
import { identifier } from "../../lib/sql-text";
import { moneyColumns } from "../domain/domain";
import { defineTable, defineView } from "../engines/engine";
import { monthSql, sameValues } from "../engines/sql";
import { tallyBy, tallyOf } from "../engines/tallies";
import { onlyMonths, type Table } from "../tables/table";
import { addTallies } from "../tables/tally";
import type { Tables } from "../warehouse/build-record";
import { type Job, saveTable } from "../warehouse/job";
import { type LoadedSource, silverColumns } from "./columns";
import { withMembers } from "./members";

/** What is left of a source after some deletions. */
export interface Survivors {
  /** A temporary table of the new rows. */
  typed: string;
  /** Its silver table and its quarantine. */
  tables: Tables;
  deleted: Tally;
}

/**
 * A deletion takes the rows of its key that came before it, as it does in a Kafka log. A later row
 * brings the key back.
 */
function joined(rows: string, join: "SEMI" | "ANTI", deletions: string, key: string[]): string {
  const isLater = "(d._batch > r._batch OR (d._batch = r._batch AND d._row > r._row))";
  return `(SELECT r.* FROM ${rows} AS r ${join} JOIN ${deletions} AS d ON ${sameValues("r", "d", key)} AND ${isLater}) AS found`;
}

/** Only the months that lose a row are written again. */
async function deleteFrom(
  job: Job,
  { source }: LoadedSource,
  [name, table]: [string, Table],
  deletions: string,
): Promise<{ table: Table; deleted: Tally }> {
  const { engine } = job;
  const month = table.partitionedBy ? monthSql(identifier(table.partitionedBy)) : "'0'";
  const hit = joined(await defineTable(engine, table), "SEMI", deletions, source.key);
  const byMonth = await tallyBy(engine, hit, month, moneyColumns(source));
  const touched = onlyMonths(table, Object.keys(byMonth).map(Number));
  const deleted = addTallies(...Object.values(byMonth));
  if (deleted.rows === 0) return { table, deleted };
  const rest = joined(await defineTable(engine, touched), "ANTI", deletions, source.key);
  const written = await engine.write(`SELECT * FROM ${rest}`, table.partitionedBy);
  const files = [...table.files.filter((file) => !touched.files.includes(file)), ...written.files];
  return { table: await saveTable(job, name, { ...table, files }), deleted };
}

/**
 * Applies a temporary table of typed deletions to a source's new rows, and to the tables that it
 * already has.
 */
export async function applyDeletions(
  job: Job,
  loaded: LoadedSource,
  deletions: string,
  before: Omit<Survivors, "deleted">,
): Promise<Survivors> {
  const { engine } = job;
  const { source } = loaded;
  const tables: Tables = {};
  let deleted = await tallyOf(
    engine,
    joined(before.typed, "SEMI", deletions, source.key),
    moneyColumns(source),
  );
  for (const [name, table] of Object.entries(before.tables)) {
    // A key that is a label has, in silver, the spelling of its member.
    const spelt = name.startsWith("silver.")
      ? await withMembers(
          engine,
          source,
          silverColumns(loaded),
          deletions,
          await defineTable(engine, table),
        )
      : `SELECT * FROM ${deletions}`;
    const result = await deleteFrom(job, loaded, [name, table], await defineView(engine, spelt));
    tables[name] = result.table;
    deleted = addTallies(deleted, result.deleted);
  }
  const typed = await engine.hold(
    `SELECT * FROM ${joined(before.typed, "ANTI", deletions, source.key)}`,
  );
  return { typed, tables, deleted };
}

import { entry, groupBy } from "../../lib/collections";
import { columnOf, type Field, tableOf } from "../../lib/model/report";
import { identifier, literalList } from "../../lib/sql-text";
import { type BuildContext, contentOf } from "../build/context";
import { exactPath } from "../engines/duckdb";
import { tableSql } from "../engines/sql";
import { fingerprint } from "../files";
import type { Publication } from "../warehouse/build-record";
import { publishedFields } from "./fields";
import type { Outbox } from "./outbox";
import { verifyPublished } from "./verify";

function selectFields({ draft }: BuildContext, name: string, fields: Field[]): string {
  const { columns } = entry(draft.tables, `gold.${name}`);
  const list = fields.map(columnOf).map((column) => {
    const isText = columns.some(({ name, type }) => name === column && type === "VARCHAR");
    // A link has one way to say blank.
    return isText ? `nullif(${identifier(column)}, '') AS ${identifier(column)}` : identifier(column);
  });
  return `SELECT ${list.join(", ") || "true AS present"} FROM ${tableSql(`gold.${name}`)} ORDER BY ALL`;
}

/** Publishes the gold tables that the report reads, by the fingerprint of what each was made from. */
export async function publishTables(context: BuildContext, outbox: Outbox): Promise<Publication["tables"]> {
  const { report } = context.domain;
  const fieldsByTable = groupBy(publishedFields(report), tableOf);
  const tables: Publication["tables"] = {};
  for (const name of new Set([...Object.keys(report.facts), ...fieldsByTable.keys()])) {
    const fields = fieldsByTable.get(name) ?? [];
    const sql = selectFields(context, name, fields);
    const inputs = fingerprint(sql, contentOf(context, [`gold.${name}`]));
    const unchanged = context.draft.publication?.tables[inputs];
    for (const file of unchanged?.table.files ?? []) outbox.keep(file.path);
    const files = unchanged?.table.files ?? [await outbox.addParquet(name, sql)];
    const table = { name, fields, rows: files.reduce((total, file) => total + file.rows, 0), files };
    const paths = literalList(files.map((file) => exactPath(outbox.locate(file.path))));
    await context.local.session.run(
      `CREATE OR REPLACE VIEW ${identifier(name)} AS FROM read_parquet([${paths}], hive_partitioning = false)`,
    );
    tables[inputs] = unchanged ?? { table, tally: await verifyPublished(context, table) };
  }
  return tables;
}

import { identifier } from "../../lib/sql-text";
import { compact } from "../build/compact";
import { type BuildContext, stemFor, store } from "../build/context";
import type { History } from "../domain/model-schema";
import type { Model } from "../domain/models";
import { type Column, countRows, type Table } from "../engines/engine";
import { alignedColumns, columnList, sameValues, tableSql } from "../engines/sql";
import { AssayError, messageOf } from "../errors";
import { isSameKey } from "../warehouse/build-record";
import { columnsNamed } from "./columns-named";

const VALIDITY: Column[] = [
  { name: "start_date", type: "DATE" },
  { name: "end_date", type: "DATE" },
];

/** What type 2 adds to a model's columns. */
export const HISTORY_COLUMNS = ["start_date", "end_date", "is_current"];

async function checkKey({ engine }: BuildContext, model: Model, key: string[], columns: Column[]): Promise<void> {
  columnsNamed(model, columns, key);
  const isBlank = key.map((name) => `${identifier(name)} IS NULL`).join(" OR ");
  const faulty = await countRows(
    engine,
    `(SELECT 1 AS one FROM work.latest GROUP BY ${columnList(key)} HAVING count(*) > 1 OR ${isBlank}) AS faulty`,
  );
  if (faulty > 0) {
    throw new AssayError(
      `${model.file}: ${faulty} value(s) of ${key.join(", ")} are blank or repeated. A table with history needs one row for each.`,
    );
  }
}

/**
 * Every version of every row. The as-of day is first undone and then done again, so a second change on
 * that day replaces the day's version, and a change that is taken back leaves no trace.
 */
function versionsSql(context: BuildContext, model: Model, key: string[], columns: Column[]): string {
  const asOf = `DATE '${context.draft.asOf}'`;
  const names = columns.map(({ name }) => name);
  const previous = context.draft.tables[model.name];
  const stored = previous ? `FROM ${tableSql(model.name)}` : "FROM work.latest WHERE false";
  return `
    WITH stored AS (SELECT ${alignedColumns([...columns, ...VALIDITY], previous?.columns ?? [])} ${stored}),
    earlier AS (SELECT ${columnList(names)}, start_date, nullif(end_date, ${asOf}) AS end_date FROM stored WHERE start_date < ${asOf}),
    unchanged AS (
      SELECT ${columnList(key, "e")} FROM earlier AS e JOIN work.latest AS l
      ON ${sameValues("e", "l", key)} AND ${sameValues("e", "l", names, "IS NOT DISTINCT FROM")} WHERE e.end_date IS NULL),
    versions AS (
      SELECT ${columnList(names, "e")}, e.start_date,
        coalesce(e.end_date, CASE WHEN u.${identifier(key[0] as string)} IS NULL THEN ${asOf} END) AS end_date
      FROM earlier AS e LEFT JOIN unchanged AS u ON ${sameValues("e", "u", key)}
      UNION ALL
      SELECT ${columnList(names, "l")}, ${asOf}, CAST(NULL AS DATE)
      FROM work.latest AS l ANTI JOIN unchanged AS u ON ${sameValues("l", "u", key)})
    SELECT *, end_date IS NULL AS is_current, CAST(row_number() OVER (PARTITION BY ${columnList(key)} ORDER BY start_date) AS BIGINT) AS _version
    FROM versions`;
}

async function holdVersions(context: BuildContext, model: Model, key: string[], columns: Column[]): Promise<void> {
  const stored = context.draft.tables[model.name]?.columns ?? [];
  await context.engine.hold("work.versions", versionsSql(context, model, key, columns)).catch((error: unknown) => {
    const retyped = columns.filter(({ name, type }) => stored.some((old) => old.name === name && old.type !== type));
    if (retyped.length === 0 || !/Conversion Error|CAST_/.test(messageOf(error))) throw error;
    throw new AssayError(
      `${model.file}: the history holds a value that does not fit the new type of ${retyped.map(({ name }) => name).join(" or ")} ` +
        `(${messageOf(error).split("\n")[0]}). Keep the column as it was, and add one with the new type.`,
    );
  });
}

/** Numbers the new rows of `work.versions`. The list only grows, so a number is never changed or given twice. */
async function assignKeys(context: BuildContext, model: Model, key: string[]): Promise<void> {
  const { engine, draft } = context;
  const name = keysTableOf(model);
  const identity = [...key, "_version"];
  const columns = await engine.columns(`SELECT ${columnList(identity)}, CAST(0 AS BIGINT) AS _key FROM work.versions`);
  const stored = draft.tables[name];
  // A model whose key was redefined cannot use the old numbers.
  const known = stored && isSameKey(stored.columns, columns) ? stored : { columns, files: [] };
  if (stored && known !== stored)
    context.notices.push(
      `The key of ${model.name} has another name or type now, so its surrogate keys are numbered anew.`,
    );
  await store(context, name, known);
  const added = await engine.write(
    `SELECT ${columnList(identity, "v")},
       (SELECT coalesce(max(_key), 0) FROM ${tableSql(name)}) + row_number() OVER (ORDER BY ${columnList(identity, "v")}) AS _key
     FROM work.versions AS v ANTI JOIN ${tableSql(name)} AS k ON ${sameValues("v", "k", identity)}`,
    stemFor(context, name),
  );
  await store(context, name, { columns, files: [...known.files, ...added.files] });
  await compact(context, name);
}

function keysTableOf(model: Model): string {
  return `keys.${model.name.replace(".", "_")}`;
}

/** Runs a model as a slowly changing dimension, with a surrogate key as its first column. */
export async function writeWithHistory(
  context: BuildContext,
  model: Model,
  sql: string,
  history: History,
): Promise<Table> {
  const { engine } = context;
  await engine.hold("work.latest", sql);
  const columns = await engine.columns("SELECT * FROM work.latest");
  await checkKey(context, model, history.key, columns);
  const overwritten = "SELECT *, CAST(1 AS BIGINT) AS _version FROM work.latest";
  if (history.type === 2) await holdVersions(context, model, history.key, columns);
  else await engine.hold("work.versions", overwritten);
  await assignKeys(context, model, history.key);
  const names = [...columns.map(({ name }) => name), ...(history.type === 2 ? HISTORY_COLUMNS : [])];
  const table = await engine.write(
    `SELECT k._key AS ${identifier(history.surrogate_key)}, ${columnList(names, "v")}
     FROM work.versions AS v JOIN ${tableSql(keysTableOf(model))} AS k ON ${sameValues("v", "k", [...history.key, "_version"])}
     ORDER BY 1`,
    stemFor(context, model.name),
  );
  await engine.release("work.latest");
  await engine.release("work.versions");
  return table;
}

/** Offers `timeline.<table>`: the versions stretched to cover all time, so that every date finds exactly one. */
export async function attachTimeline({ engine }: BuildContext, model: Model, history: History): Promise<void> {
  const window = `OVER (PARTITION BY ${columnList(history.key)} ORDER BY start_date)`;
  await engine.view(
    model.name.replace(/^\w+/, "timeline"),
    `SELECT *, CASE WHEN row_number() ${window} = 1 THEN DATE '0001-01-01' ELSE start_date END AS valid_from,
       coalesce(lead(start_date) ${window}, DATE '9999-12-31') AS valid_to
     FROM ${tableSql(model.name)}`,
  );
}

import { identifier } from "../../lib/sql-text";
import { type Column, countRows, type Engine, hasColumn } from "../engines/engine";
import { alignedColumns, columnList, contentSql, sameValues } from "../engines/sql";
import { VERSION_COLUMN } from "../reading/header";

/**
 * Decides, key by key, between the rows of `work.accepted` and those already in silver. The losers go to
 * `work.losers`: a duplicate is equal to the version that follows it, and any other is superseded. That does
 * not depend on how the versions were spread over builds. The new rows that win are `work.winners`.
 */
export async function holdContest(engine: Engine, key: string[], stored: string | undefined): Promise<void> {
  const columns: Column[] = await engine.columns("SELECT * FROM work.accepted");
  const keys = columnList(key);
  const rivals = stored
    ? `SELECT ${alignedColumns(columns, await engine.columns(`SELECT * FROM ${stored}`))} FROM ${stored} AS s
       SEMI JOIN work.accepted AS a ON ${sameValues("s", "a", key)}`
    : "SELECT * FROM work.accepted WHERE false";
  await engine.hold("work.rivals", rivals);
  const candidates = "(SELECT * FROM work.accepted UNION ALL SELECT * FROM work.rivals)";
  await engine.hold("work.contested", `SELECT ${keys} FROM ${candidates} AS c GROUP BY ${keys} HAVING count(*) > 1`);

  const newest = hasColumn(columns, VERSION_COLUMN) ? `${VERSION_COLUMN} NULLS FIRST, ` : "";
  const values = columns.filter(({ name }) => !name.startsWith("_")).map(({ name }) => `c.${identifier(name)}`);
  await engine.hold(
    "work.losers",
    `WITH versions AS (
       SELECT c.*, md5(${contentSql(values)}) AS _content FROM ${candidates} AS c SEMI JOIN work.contested AS k ON ${sameValues("c", "k", key)}),
     chained AS (
       SELECT *, lead(_content) OVER later AS _next, lead(_batch) OVER later AS _next_batch,
         lead(_file) OVER later AS _next_file FROM versions
       WINDOW later AS (PARTITION BY ${keys} ORDER BY ${newest}_batch, _row))
     SELECT *, CASE WHEN _content = _next THEN 'duplicate' ELSE 'superseded' END AS _outcome FROM chained WHERE _next IS NOT NULL`,
  );
  const beaten = `ANTI JOIN work.losers AS l ON ${sameValues("a", "l", ["_batch", "_row"])}`;
  await engine.view(
    "work.winners",
    `SELECT a.* FROM work.accepted AS a ${(await countRows(engine, "work.losers")) > 0 ? beaten : ""}`,
  );
}

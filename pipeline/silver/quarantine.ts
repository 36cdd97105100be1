import type { Tally } from "../../lib/model/quality";
import { identifier, literal } from "../../lib/sql-text";
import { type BuildContext, stemFor, store } from "../build/context";
import { moneyColumns, type Source } from "../domain/domain";
import { countRows } from "../engines/engine";
import { columnList, sameValues, tableSql } from "../engines/sql";
import type { Build } from "../warehouse/build-record";
import { ORIGIN } from "./columns";
import { tallyBy } from "./tally";

/**
 * Adds the refused rows of `work.typed` to the source's quarantine. A row leaves it when a later batch brings
 * its key again, mended or not, so the quarantine lists each open problem once. Returns the rows that left.
 */
export async function updateQuarantine(
  context: BuildContext,
  source: Source,
  isIncremental: boolean,
): Promise<Record<string, Tally>> {
  const { engine } = context;
  const name = `refused.${source.name}`;
  const columns = columnList([...source.key, ...moneyColumns(source), ...ORIGIN, "_reason", "_record"]);
  const fresh = `SELECT ${columns} FROM work.typed WHERE _reason IS NOT NULL`;
  await engine.hold(
    "work.refused",
    isIncremental ? `${fresh} UNION ALL SELECT ${columns} FROM ${tableSql(name)}` : fresh,
  );

  const hasNoKey = source.key.map((column) => `r.${identifier(column)} IS NULL`).join(" OR ");
  const later = `SELECT r._batch, r._row, CASE WHEN r._record = t._record THEN 'duplicate' ELSE 'superseded' END AS _outcome FROM work.refused AS r`;
  await engine.hold(
    "work.returned",
    `SELECT _batch, _row, min(_outcome) AS _outcome FROM (
       ${later} JOIN work.typed AS t ON ${sameValues("r", "t", source.key)} AND t._batch > r._batch
       UNION ALL
       ${later} JOIN (SELECT * FROM work.refused) AS t ON r._record = t._record AND t._batch > r._batch WHERE ${hasNoKey}
     ) AS again GROUP BY _batch, _row`,
  );
  const joined = "work.refused LEFT JOIN work.returned USING (_batch, _row)";
  const isChanged =
    !isIncremental || (await countRows(engine, `(${fresh}) AS fresh`)) + (await countRows(engine, "work.returned")) > 0;
  if (isChanged) {
    await store(
      context,
      name,
      await engine.write(`SELECT ${columns} FROM ${joined} WHERE _outcome IS NULL`, stemFor(context, name)),
    );
  }
  return tallyBy(engine, `${joined} WHERE _outcome IS NOT NULL`, "_outcome", moneyColumns(source));
}

/** The refused rows of every source as one table. */
export function quarantineSql(build: Build): string {
  const selects = Object.keys(build.sources).map(
    (source) =>
      `SELECT ${literal(source)} AS source, _file AS file, _row AS "row", _reason AS reason, _batch AS batch, _record AS record
       FROM ${tableSql(`refused.${source}`)}`,
  );
  return selects.join(" UNION ALL ");
}

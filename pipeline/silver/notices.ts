import { entry } from "../../lib/collections";
import { plural } from "../../lib/text";
import type { BuildContext } from "../build/context";
import { moneyColumns, type Source } from "../domain/domain";
import type { Column } from "../engines/engine";
import { sameValues, tableSql } from "../engines/sql";
import { inLoadOrder, isFileName } from "../reading/containers/file-names";
import type { Batch } from "../warehouse/build-record";
import { idsOf } from "./folded-batches";
import { isGeneratedKeySql } from "./generated-keys";
import { tallyBy, tallyOf } from "./tally";

function amountsText(amounts: Record<string, string>): string {
  const sums = Object.entries(amounts)
    .filter(([, amount]) => amount !== "0")
    .map(([column, amount]) => `${column} ${amount.replace(/\.\d$/, "$&0")}`);
  return sums.length > 0 ? ` (${sums.join(", ")})` : "";
}

/** Says which rows of `work.losers` gave way to a different row of the same file, since that may be a wrong key. */
export async function noticeSharedKeys(
  { engine, notices }: BuildContext,
  source: Source,
  batches: Batch[],
): Promise<void> {
  const files = batches.filter(({ offsets }) => !offsets).flatMap(idsOf);
  if (files.length === 0) return;
  const beaten = `work.losers WHERE _outcome = 'superseded' AND _next_batch = _batch AND _batch IN (${files.join(", ")})`;
  for (const [file, { rows, amounts }] of Object.entries(
    await tallyBy(engine, beaten, "_file", moneyColumns(source)),
  )) {
    notices.push(
      `${file} has ${plural(rows, "row")}${amountsText(amounts)} with the ${source.key.join(" and ")} of a different row below. Only the last of each counts.`,
    );
  }
}

/** A row without an id is known by its declared columns, so two that differ in another one are taken for one. */
export async function noticeLookalikes({ engine, notices }: BuildContext, source: Source): Promise<void> {
  const isGenerated = isGeneratedKeySql(source);
  if (!isGenerated) return;
  const { rows, amounts } = await tallyOf(
    engine,
    `work.losers WHERE _outcome = 'superseded' AND ${isGenerated}`,
    moneyColumns(source),
  );
  if (rows === 0) return;
  notices.push(
    `${source.name} has ${plural(rows, "row")}${amountsText(amounts)} without an id that a later file repeats in every declared column, but not in the others. ` +
      `Each counts once. If they are different rows, declare the column that tells them apart at ${source.place}.`,
  );
}

/** Rows without an id that two files share are taken for an overlap of exports, which they may not be. */
export async function noticeOverlaps({ engine, notices }: BuildContext, source: Source): Promise<void> {
  const isGenerated = isGeneratedKeySql(source);
  if (!isGenerated) return;
  const repeated = `work.losers WHERE _outcome = 'duplicate' AND ${isGenerated} AND _file <> _next_file`;
  const { rows, amounts } = await tallyOf(engine, repeated, moneyColumns(source));
  if (rows === 0) return;
  notices.push(
    `${source.name} has ${plural(rows, "row")}${amountsText(amounts)} without an id that another file repeats exactly. ` +
      `Each counts once. If they are different rows, declare a column with "default: _file" at ${source.place}.`,
  );
}

/** Says where a file that has just come won keys from a file with a later name, which would win if both came at once. */
export async function noticeOverruledFiles(
  { engine, notices }: BuildContext,
  source: Source,
  arrived: Batch[],
): Promise<void> {
  const files = arrived.filter(({ file, rereads }) => isFileName(file) && !rereads);
  const [first] = files;
  if (!first || first.id === 1) return;
  const beaten = `work.losers WHERE _outcome = 'superseded' AND _batch < ${first.id} AND _next_batch >= ${first.id}`;
  const tallies = await tallyBy(
    engine,
    beaten,
    "concat(CAST(_next_batch AS VARCHAR), ':', _file)",
    moneyColumns(source),
  );
  for (const [pair, { rows, amounts }] of Object.entries(tallies)) {
    const winner = files.find(({ id }) => pair.startsWith(`${id}:`))?.file;
    const loser = pair.slice(pair.indexOf(":") + 1);
    if (!winner || !isFileName(loser) || files.some(({ file }) => file === loser)) continue;
    if (inLoadOrder([winner, loser])[0] === loser) continue;
    notices.push(
      `${winner} came last, so it replaces ${plural(rows, "row")} of ${loser}${amountsText(amounts)}, whose name is the later one. ` +
        `If those were corrections, make them in ${winner} too.`,
    );
  }
}

/** Says which rows a changed file held last time and no file in `work.typed` holds now. Call it before the merge. */
export async function noticeLostRows(context: BuildContext, source: Source, arrived: Batch[]): Promise<void> {
  const { engine, draft, settings, notices } = context;
  const name = `silver.${source.name}`;
  const { batches } = entry(draft.sources, source.name);
  const columns = draft.tables[name]?.columns ?? [];
  const outdated = arrived
    .filter(({ isIncrement }) => !isIncrement)
    .flatMap(({ id, file, hash }) => {
      const earlier = batches.findLast((batch) => batch.file === file && batch.id < id);
      return earlier && earlier.hash !== hash ? earlier : [];
    });
  if (outdated.length === 0) return;
  // The domain may have changed since silver was written.
  const typed = await engine.columns("SELECT * FROM work.typed");
  const typeIn = (list: Column[], column: string): string | undefined => list.find((one) => one.name === column)?.type;
  if (source.key.some((column) => typeIn(columns, column) !== typeIn(typed, column))) return;

  const gone = `(SELECT s.* FROM ${tableSql(name)} AS s ANTI JOIN work.typed AS t ON ${sameValues("s", "t", source.key)}
    WHERE s._batch IN (${outdated.flatMap(idsOf).join(", ")})) AS gone`;
  const money = moneyColumns(source).filter((column) => typeIn(columns, column)?.startsWith("DECIMAL"));
  const fate =
    settings.sources[source.name]?.load === "replace"
      ? "They no longer count, because load is set to replace."
      : 'They still count. To drop them, set "load: replace" in assay.yml.';
  for (const [file, { rows, amounts }] of Object.entries(await tallyBy(engine, gone, "_file", money))) {
    notices.push(`${file} has lost ${plural(rows, "row")} that it held before${amountsText(amounts)}. ${fate}`);
  }
}

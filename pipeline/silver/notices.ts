import type { Tally } from "../../lib/model/quality";
import { plural } from "../../lib/text";
import type { Batch } from "../batches/batch";
import { idsOf } from "../batches/compaction";
import { outdatedBatches } from "../batches/plan";
import { moneyColumns, type Source } from "../domain/domain";
import { defineTable, type Engine } from "../engines/engine";
import { sameValues } from "../engines/sql";
import { tallyBy, tallyOf } from "../engines/tallies";
import { inLoadOrder, isFileName } from "../reading/containers/file-names";
import type { Column, Table } from "../tables/table";
import { differences } from "../tables/tally";
import type { LoadedSource } from "./columns";
import { isGeneratedKeySql } from "./generated-keys";

function amountsText(amounts: Record<string, string>): string {
  const sums = Object.entries(amounts)
    .filter(([, amount]) => amount !== "0")
    .map(([column, amount]) => `${column} ${amount.replace(/\.\d$/, "$&0")}`);
  return sums.length > 0 ? ` (${sums.join(", ")})` : "";
}

/** The rows that lost their keys in a merge, in the temporary table `losers`. */
interface Losses {
  engine: Engine;
  source: Source;
  losers: string;
}

/** Says which rows gave way to a different row of the same file, since that may be a wrong key. */
async function describeSharedKeys(
  { engine, source, losers }: Losses,
  batches: Batch[],
): Promise<string[]> {
  const files = batches.filter(({ offsets }) => !offsets).flatMap(idsOf);
  if (files.length === 0) return [];
  const beaten = `${losers} WHERE _outcome = 'superseded' AND _next_batch = _batch AND _batch IN (${files.join(", ")})`;
  return Object.entries(await tallyBy(engine, beaten, "_file", moneyColumns(source))).map(
    ([file, { rows, amounts }]) =>
      `${file} has ${plural(rows, "row")}${amountsText(amounts)} with the ${source.key.join(" and ")} of a different row below. Only the last of each counts.`,
  );
}

/** The rows without an id that meet a condition, in words. */
async function rowsWithoutId(
  { engine, source, losers }: Losses,
  condition: string,
): Promise<string | undefined> {
  const isGenerated = isGeneratedKeySql(source);
  if (!isGenerated) return undefined;
  const { rows, amounts } = await tallyOf(
    engine,
    `${losers} WHERE ${condition} AND ${isGenerated}`,
    moneyColumns(source),
  );
  return rows > 0
    ? `${source.name} has ${plural(rows, "row")}${amountsText(amounts)} without an id`
    : undefined;
}

/**
 * A row without an id is known by its declared columns, so two that differ in another one are taken
 * for one.
 */
async function describeLookalikes(losses: Losses): Promise<string[]> {
  const rows = await rowsWithoutId(losses, "_outcome = 'superseded'");
  if (!rows) return [];
  return [
    `${rows} that a later file repeats in every declared column, but not in the others. ` +
      `Each counts once. If they are different rows, declare the column that tells them apart at ${losses.source.place}.`,
  ];
}

/**
 * Rows without an id that two files share are taken for an overlap of exports, which they may not
 * be.
 */
async function describeOverlaps(losses: Losses): Promise<string[]> {
  const rows = await rowsWithoutId(losses, "_outcome = 'duplicate' AND _file <> _next_file");
  if (!rows) return [];
  return [
    `${rows} that another file repeats exactly. ` +
      `Each counts once. If they are different rows, declare a column with "default: _file" at ${losses.source.place}.`,
  ];
}

/**
 * Says where a file that has just come won keys from a file with a later name, which would win if
 * both came at once.
 */
async function describeOverruledFiles(
  { engine, source, losers }: Losses,
  arrived: Batch[],
): Promise<string[]> {
  const files = arrived.filter(({ file, rereads }) => isFileName(file) && !rereads);
  const [first] = files;
  if (!first || first.id === 1) return [];
  const beaten = `${losers} WHERE _outcome = 'superseded' AND _batch < ${first.id} AND _next_batch >= ${first.id}`;
  const pairs = "concat(CAST(_next_batch AS VARCHAR), ':', _file)";
  const tallies = await tallyBy(engine, beaten, pairs, moneyColumns(source));
  return Object.entries(tallies).flatMap(([pair, { rows, amounts }]) => {
    const winner = files.find(({ id }) => pair.startsWith(`${id}:`))?.file;
    const loser = pair.slice(pair.indexOf(":") + 1);
    if (!winner || !isFileName(loser) || files.some(({ file }) => file === loser)) return [];
    if (inLoadOrder([winner, loser])[0] === loser) return [];
    return (
      `${winner} came last, so it replaces ${plural(rows, "row")} of ${loser}${amountsText(amounts)}, whose name is the later one. ` +
      `If those were corrections, make them in ${winner} too.`
    );
  });
}

/**
 * What a merge of some batches must say of the rows that lost. `beaten` counts them by their
 * outcome.
 */
export async function describeLosses(
  losses: Losses,
  beaten: Record<string, Tally>,
  batches: Batch[],
  arrived: Batch[],
): Promise<string[]> {
  const overlaps = beaten.duplicate ? await describeOverlaps(losses) : [];
  if (!beaten.superseded) return overlaps;
  return [
    ...overlaps,
    ...(await describeSharedKeys(losses, batches)),
    ...(await describeLookalikes(losses)),
    ...(await describeOverruledFiles(losses, arrived)),
  ];
}

/**
 * Says which rows a changed file held in the `previous` silver table, and no file in `typed` holds
 * now.
 */
export async function describeLostRows(
  engine: Engine,
  { source, state, settings }: LoadedSource,
  typed: string,
  previous: Table | undefined,
): Promise<string[]> {
  const outdated = outdatedBatches(state);
  if (!previous || outdated.length === 0) return [];
  // The domain may have changed since silver was written.
  const columns = await engine.columns(`SELECT * FROM ${typed}`);
  const typeIn = (list: Column[], column: string): string | undefined =>
    list.find((one) => one.name === column)?.type;
  if (source.key.some((column) => typeIn(previous.columns, column) !== typeIn(columns, column)))
    return [];

  const stored = await defineTable(engine, previous);
  const gone = `(SELECT s.* FROM ${stored} AS s ANTI JOIN ${typed} AS t ON ${sameValues("s", "t", source.key)}
    WHERE s._batch IN (${outdated.flatMap(idsOf).join(", ")})) AS gone`;
  const money = moneyColumns(source).filter((column) =>
    typeIn(previous.columns, column)?.startsWith("DECIMAL"),
  );
  const fate =
    settings.load === "replace"
      ? "They no longer count, because load is set to replace."
      : 'They still count. To drop them, set "load: replace" in assay.yml.';
  return Object.entries(await tallyBy(engine, gone, "_file", money)).map(
    ([file, { rows, amounts }]) =>
      `${file} has lost ${plural(rows, "row")} that it held before${amountsText(amounts)}. ${fate}`,
  );
}

/** A change of `load`, which a lost `assay.yml` is too, drops rows or brings them back. */
export function describeLoadChange(
  { source, state, settings }: LoadedSource,
  kept: Tally,
): string[] {
  const { load = "merge" } = settings;
  const before = state.outcomes.kept;
  const hasChanged = state.replaces !== undefined && state.replaces !== (load === "replace");
  if (!hasChanged || differences(before, kept).length === 0) return [];
  const [was, is] = [before, kept].map(
    ({ rows, amounts }) => plural(rows, "row") + amountsText(amounts),
  );
  const effect = load === "replace" ? "no longer count" : "count again";
  return [
    `load is now ${load} for ${source.name}, so earlier versions of its files ${effect}. It had ${was}, and has ${is}.`,
  ];
}

export function describeDeleted(source: Source, { rows, amounts }: Tally): string[] {
  return rows > 0
    ? [
        `${source.name} lost ${plural(rows, "row")}${amountsText(amounts)} to deletions at its source.`,
      ]
    : [];
}

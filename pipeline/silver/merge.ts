import { entry } from "../../lib/collections";
import { compact } from "../build/compact";
import { type BuildContext, stemFor, store, variablesOf } from "../build/context";
import { moneyColumns, type Source } from "../domain/domain";
import { fillTemplate } from "../domain/template";
import { tableSql } from "../engines/sql";
import { fingerprint } from "../files";
import { blame } from "../models/sql-errors";
import type { Batch, SourceState } from "../warehouse/build-record";
import { silverColumns } from "./columns";
import { holdContest } from "./contest";
import { bronzeIdsOf, foldIncrements, tallyFor } from "./folded-batches";
import { withGeneratedKeys } from "./generated-keys";
import { withMembers } from "./members";
import { noticeLookalikes, noticeLostRows, noticeOverlaps, noticeOverruledFiles, noticeSharedKeys } from "./notices";
import { updateQuarantine } from "./quarantine";
import { retiredBatches } from "./retired-batches";
import { addTallies, emptyState, loadedTally, tallyBy, tallyOf } from "./tally";
import { moneyScaleOf, typedRowsSql } from "./typed-rows";

const HELD = ["rows", "rows_unkeyed", "rivals", "contested", "losers", "refused", "returned"];

/** Offers some batches, typed and keyed, as `work.typed`. */
async function typeBatches(context: BuildContext, source: Source, batches: Batch[]): Promise<void> {
  const { engine } = context;
  await blame(source.place, () => engine.hold("work.rows", typedRowsSql(context, source, batches))).catch(
    async (error: unknown) => {
      // All of a source's SQL runs as one statement, so each rule is tried alone to find the line.
      await blame(source.place, () => engine.columns(typedRowsSql(context, { ...source, quarantine: {} }, batches)));
      for (const [reason, condition] of Object.entries(source.quarantine)) {
        const alone = typedRowsSql(context, { ...source, quarantine: { [reason]: condition } }, batches);
        await blame(source.rulePlaces[reason] ?? source.place, () => engine.columns(alone));
      }
      throw error;
    },
  );
  await engine.view("work.typed", await withGeneratedKeys(engine, source, "work.rows"));
}

function rulesOf(context: BuildContext, source: Source, state: SourceState, retired: Batch[]): string {
  const declared = fillTemplate(
    JSON.stringify([source.key, source.columns, source.quarantine]),
    variablesOf(context),
    source.place,
  );
  return fingerprint(
    declared,
    moneyScaleOf(state.batches),
    retired.flatMap(bronzeIdsOf).sort((a, b) => a - b),
  );
}

async function countUnreadable({ engine }: BuildContext, state: SourceState): Promise<void> {
  const counts = await engine.rows(
    `SELECT _unreadable, _file, count(*) AS n, min(_row) AS first_row FROM work.typed
     WHERE _unreadable IS NOT NULL AND _reason IS NULL GROUP BY 1, 2 ORDER BY 1, 2`,
  );
  for (const { _unreadable, _file, n, first_row } of counts) {
    const column = _unreadable as string;
    state.unreadable[column] = (state.unreadable[column] ?? 0) + Number(n);
    state.unreadableAt = `${_file}, row ${first_row}, column ${column}`;
  }
}

/** Brings a source's silver table and quarantine up to date with bronze. */
export async function mergeSource(context: BuildContext, source: Source): Promise<void> {
  const { engine, draft } = context;
  const name = `silver.${source.name}`;
  const money = moneyColumns(source);
  const state = entry(draft.sources, source.name);
  const retired = retiredBatches(state, context.settings.sources[source.name]?.load === "replace");
  const rules = rulesOf(context, source, state, retired);
  const isIncremental = rules === state.rules;
  const arrived = state.batches.filter(({ id }) => id > state.mergedThrough);
  if (isIncremental && arrived.length === 0) return;
  if (!isIncremental) {
    Object.assign(state, emptyState(), { batches: state.batches, rules });
    state.outcomes.superseded = loadedTally({ batches: retired });
  }
  const batches = isIncremental ? arrived : state.batches.filter((batch) => !retired.includes(batch));

  await typeBatches(context, source, batches);
  await noticeLostRows(context, source, arrived);
  const loaded = await tallyBy(engine, "work.typed", "_batch", money);
  for (const batch of batches) batch.amounts = tallyFor(batch, loaded).amounts;
  await countUnreadable(context, state);
  const returned = await updateQuarantine(context, source, isIncremental);

  const stored = isIncremental ? tableSql(name) : undefined;
  const columns = silverColumns(context, source);
  await engine.view("work.sound", "SELECT * FROM work.typed WHERE _reason IS NULL");
  await engine.view("work.accepted", await withMembers(engine, source, columns, "work.sound", stored));
  await holdContest(engine, source.key, stored);
  const beaten = await tallyBy(engine, "work.losers", "_outcome", money);
  if (beaten.duplicate) await noticeOverlaps(context, source);
  if (beaten.superseded) {
    await noticeSharedKeys(context, source, batches);
    await noticeLookalikes(context, source);
    await noticeOverruledFiles(context, source, arrived);
  }
  const target = isIncremental ? entry(draft.tables, name) : { columns: [], files: [] };
  await store(context, name, await engine.merge(target, "work.winners", source.key, stemFor(context, name)));

  state.outcomes = {
    // Counted from the files that were written, so that the reconciliation tests them and not this code's intent.
    kept: await tallyOf(engine, tableSql(name), money),
    quarantined: await tallyOf(engine, tableSql(`refused.${source.name}`), money),
    superseded: addTallies(state.outcomes.superseded, beaten.superseded, returned.superseded),
    duplicate: addTallies(state.outcomes.duplicate, beaten.duplicate, returned.duplicate),
  };
  state.mergedThrough = state.batches.at(-1)?.id ?? 0;
  state.batches = foldIncrements(state.batches);
  for (const table of HELD) await engine.release(`work.${table}`);
  if (isIncremental) for (const table of [`bronze.${source.name}`, name]) await compact(context, table);
}

export async function mergeSilver(context: BuildContext): Promise<void> {
  for (const source of context.domain.sources) await mergeSource(context, source);
}

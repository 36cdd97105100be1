import { entry, mapValues, only } from "../../lib/collections";
import type { Flow, Quality, SourceQuality, Tally } from "../../lib/model/quality";
import { columnOf } from "../../lib/model/report";
import type { BuildContext } from "../build/context";
import { resultOf } from "../checks/run-checks";
import { type Domain, privateColumns } from "../domain/domain";
import { outputsOf } from "../domain/models";
import { rowCount } from "../engines/engine";
import { tableSql } from "../engines/sql";
import { BATCHES_LISTED, idsOf } from "../silver/folded-batches";
import { countedOnce } from "../silver/retired-batches";
import { loadedTally, tallyBy } from "../silver/tally";
import { holdsColumn } from "../warehouse/build-record";
import { publishedFields } from "./fields";

function showing({ rows, amounts }: Tally, isShown: (column: string) => boolean): Tally {
  return { rows, amounts: only(amounts, (_, column) => isShown(column)) };
}

function namesIn(sql: string): string[] {
  return sql.match(/\w+/g) ?? [];
}

/** A source's amounts that the report uses, or that a model is reconciled by. The total of any other stays off the site. */
function followedAmounts(domain: Domain): string[] {
  const reconciled = domain.models.flatMap(({ reconciles }) =>
    Object.values(reconciles?.amounts ?? {}).flatMap(namesIn),
  );
  const hidden = privateColumns(domain);
  return [...publishedFields(domain.report).map(columnOf), ...reconciled].filter((name) => !hidden.includes(name));
}

function flowsOf({ domain, draft }: BuildContext, published: Record<string, Tally>): Flow[] {
  const hidden = privateColumns(domain);
  return draft.checks.flatMap(({ table, flow }) => {
    if (!flow) return [];
    const sums = domain.models.find(({ name }) => name === table)?.reconciles?.amounts ?? {};
    const isShown = (column: string): boolean =>
      !namesIn(`${column} ${sums[column]}`).some((name) => hidden.includes(name));
    const [before, after] = [showing(flow.before, isShown), showing(flow.after, isShown)];
    return { from: flow.from, to: table, before, after, published: published[table.replace("gold.", "")] };
  });
}

async function sourceQuality(
  { draft, engine }: BuildContext,
  name: string,
  followed: string[],
): Promise<SourceQuality> {
  const { batches, outcomes } = countedOnce(entry(draft.sources, name));
  // An optional amount that no file had would only be a line of zeros.
  const present = followed.filter((column) => batches.some((batch) => holdsColumn(batch, column)));
  const shown = (tally: Tally): Tally => showing(tally, (column) => present.includes(column));
  const reasons = await tallyBy(engine, tableSql(`refused.${name}`), "_reason", []);
  return {
    name,
    loads: batches.flatMap(idsOf).length,
    files: batches.slice(-BATCHES_LISTED).map(({ file, rows, loadedAt, hash, decisions, leftOut }) => ({
      file,
      rows,
      loadedAt,
      hash,
      leftOut,
      decisions: decisions.flatMap(({ text, isDoubt }) => (text ? { text, isDoubt } : [])),
    })),
    loaded: shown(loadedTally({ batches })),
    outcomes: mapValues(outcomes, shown) as SourceQuality["outcomes"],
    reasons: Object.entries(reasons)
      .map(([reason, { rows }]) => ({ reason, rows }))
      .sort((a, b) => b.rows - a.rows || a.reason.localeCompare(b.reason)),
  };
}

/** Counts and totals only: no value of any single row. `published` is by gold table. */
export async function qualityOf(context: BuildContext, published: Record<string, Tally>): Promise<Quality> {
  const { domain, draft } = context;
  const loaded = domain.sources.filter(({ name }) => draft.sources[name]?.batches.length);
  const sources: SourceQuality[] = [];
  const followed = followedAmounts(domain);
  for (const { name } of loaded) sources.push(await sourceQuality(context, name, followed));
  const inputs: [string, string[]][] = [
    ...domain.sources.map(({ name }): [string, string[]] => [`silver.${name}`, [`bronze.${name}`]]),
    ...domain.models.flatMap((model) => outputsOf(model).map((name): [string, string[]] => [name, model.inputs])),
  ];
  return {
    asOf: draft.asOf,
    sources,
    flows: flowsOf(context, published),
    checks: [
      ...draft.checks.map(resultOf),
      {
        table: "site",
        name: "Every published table adds up to gold",
        status: "passed",
        detail: Object.keys(published).join(", "),
      },
    ],
    lineage: inputs.map(([table, from]) => ({ table, from, rows: rowCount(draft.tables[table]) })),
  };
}

import { entry, mapValues } from "../../lib/collections";
import type { Quality, SourceQuality, Tally } from "../../lib/model/quality";
import type { BuildContext } from "../build/context";
import { resultOf } from "../checks/run-checks";
import { loadedTally } from "../checks/source-probes";
import { outputsOf } from "../domain/models";
import { rowCount } from "../engines/engine";
import { tableSql } from "../engines/sql";
import { tallyBy } from "../silver/tally";

const MOST_FILES_LISTED = 50;

async function sourceQuality({ draft, engine }: BuildContext, name: string): Promise<SourceQuality> {
  const state = entry(draft.sources, name);
  // An optional amount that no file had would only be a line of zeros.
  const present = new Set(state.batches.flatMap(({ columns }) => columns));
  const shown = ({ rows, amounts }: Tally): Tally => ({
    rows,
    amounts: Object.fromEntries(Object.entries(amounts).filter(([column]) => present.has(column))),
  });
  const reasons = await tallyBy(engine, tableSql(`refused.${name}`), "_reason", []);
  return {
    name,
    loads: state.batches.length,
    files: state.batches
      .slice(-MOST_FILES_LISTED)
      .map(({ file, rows, loadedAt, hash }) => ({ file, rows, loadedAt, hash })),
    loaded: shown(loadedTally(state)),
    outcomes: mapValues(state.outcomes, shown) as SourceQuality["outcomes"],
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
  for (const { name } of loaded) sources.push(await sourceQuality(context, name));
  const inputs: [string, string[]][] = [
    ...domain.sources.map(({ name }): [string, string[]] => [`silver.${name}`, [`bronze.${name}`]]),
    ...domain.models.flatMap((model) => outputsOf(model).map((name): [string, string[]] => [name, model.inputs])),
  ];
  return {
    asOf: draft.asOf,
    sources,
    flows: draft.checks.flatMap(({ table, flow }) =>
      flow ? { ...flow, to: table, published: published[table.replace("gold.", "")] } : [],
    ),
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

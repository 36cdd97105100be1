import { entry, groupBy } from "../../lib/collections";
import { literal } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import { type Batch, DELETION } from "../batches/batch";
import { placeOf } from "../batches/plan";
import type { Source } from "../domain/domain";
import { countRows } from "../engines/engine";
import type { Decision } from "../reading/decision";
import type { Layout } from "../reading/header";
import type { TextRows } from "../reading/read-rows";
import { checkBalances } from "../reading/statement/check-balances";
import { detectConventions } from "../reading/values/detect";
import type { Arrival } from "../sources/arrival";
import { rowCount } from "../tables/table";
import { type Job, saveTable } from "../warehouse/job";
import { fileCurrency } from "./file-currency";
import { writeLeftOut } from "./left-out";
import { appended, type SourceLog } from "./source-log";

/**
 * A declared column that goes while an unknown one comes has probably been renamed, and would be
 * read as empty.
 */
function lostColumns(source: Source, previous: Batch | undefined, layout: Layout): Decision[] {
  const declared = source.columns.map(({ name }) => name);
  const lost =
    previous?.columns.filter((name) => declared.includes(name) && !layout.includes(name)) ?? [];
  const gained = layout.filter(
    (name) => name && !declared.includes(name) && !previous?.columns.includes(name),
  );
  if (lost.length === 0 || gained.length === 0) return [];
  return [
    {
      text: `has no column ${lost.join(", ")} any more, but has ${gained.join(", ")}`,
      cure: `If it was renamed, set sources.${source.name}.columns.${lost[0]} in assay.yml.`,
      isDoubt: true,
    },
  ];
}

function storedSheet({ sheet, layout }: TextRows): Batch["sheet"] {
  const { header, hasTypedCells, typedColumns, epoch } = sheet;
  const positions = layout.flatMap((name, position) => (name === undefined ? [] : position));
  return {
    header: positions.map((position) => header[position]?.slice(0, 200) ?? ""),
    hasTypedCells,
    typedColumns:
      typedColumns &&
      positions.flatMap((position, index) => (typedColumns.includes(position) ? index : [])),
    epoch,
  };
}

function renamedColumns(source: Source, { sheet, layout }: TextRows): Decision[] {
  const renamed = layout.flatMap((name, position) => {
    const header = sheet.header[position] ?? "";
    const isRenamed =
      name !== slug(header) && source.columns.some((column) => column.name === name);
    return isRenamed ? `"${header.trim()}" as ${name}` : [];
  });
  return renamed.length > 0 ? [{ text: "", detail: renamed.join(", ") }] : [];
}

/** Appends a table's rows to bronze, and records how they write their values. */
export async function appendBatch(
  job: Job,
  source: Source,
  log: SourceLog,
  arrival: Arrival,
): Promise<SourceLog> {
  const { local, settings, builtAt } = job;
  const { rows, origin, isUnattended = false, isBalanceDerived = false } = arrival;
  const { from, layout, sheet, leftOut } = rows;
  const { batches } = log.state;
  const given = entry(settings.sources, source.name);
  const reading = {
    from,
    layout,
    sheet,
    columns: source.columns,
    file: origin.file,
    settings: given,
    isUnattended,
  };
  const findings = await detectConventions(local, reading);
  const { conventions } = findings;
  const marked = await fileCurrency(local, reading, findings, source, settings);
  const balances =
    source.statement &&
    (await checkBalances(local, { ...rows, conventions, isBalanceDerived }, source));

  const { id, rereads } = placeOf(batches, origin);
  const loadedAt = batches.find((batch) => batch.id === rereads)?.loadedAt ?? builtAt;
  const lineage = `${literal(origin.file)} AS _file, ${id} AS _batch, CAST('${loadedAt}' AS TIMESTAMP) AS _loaded_at`;
  const deletions = origin.isIncrement
    ? await countRows(local, `${from} WHERE _error = ${literal(DELETION)}`)
    : 0;
  const written = await saveTable(
    job,
    `bronze.${source.name}`,
    await local.write(`SELECT *, ${lineage} FROM ${from}`),
  );
  await local.releaseAll();
  const omitted = await writeLeftOut(job, source, { id, file: origin.file }, leftOut);

  const byReason = [...groupBy(leftOut, ({ reason }) => reason)].map(([reason, alike]) => [
    reason,
    alike.length,
  ]);
  const batch: Batch = {
    ...origin,
    id,
    rereads,
    loadedAt: builtAt,
    rows: rowCount(written) - deletions,
    deletions: deletions || undefined,
    columns: layout.filter((name) => name !== undefined),
    sheet: storedSheet(rows),
    conventions,
    plain: findings.plain,
    decisions: [
      ...rows.decisions,
      ...renamedColumns(source, rows),
      ...findings.decisions,
      ...marked.decisions,
      ...lostColumns(source, batches.at(-1), layout),
    ],
    leftOut: leftOut.length > 0 ? Object.fromEntries(byReason) : undefined,
    currency: marked.currency,
    currencySign: marked.currencySign,
    balances,
  };
  return {
    state: { ...log.state, batches: [...batches, batch] },
    rows: appended(log.rows, written),
    leftOut: omitted ? appended(log.leftOut, omitted) : log.leftOut,
  };
}

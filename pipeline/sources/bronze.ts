import { entry, groupBy } from "../../lib/collections";
import { literal } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import { type BuildContext, stemFor, store } from "../build/context";
import { type Source, storedColumns } from "../domain/domain";
import { type Column, type DataFile, hasColumn, rowCount } from "../engines/engine";
import type { Decision } from "../reading/decision";
import type { Layout } from "../reading/header";
import { HELD_CELLS } from "../reading/layout/hold-sheet";
import type { TextRows } from "../reading/read-rows";
import { checkBalances } from "../reading/statement/check-balances";
import { detectConventions } from "../reading/values/detect";
import { emptyState } from "../silver/tally";
import type { Batch } from "../warehouse/build-record";
import { fileCurrency } from "./file-currency";
import { storeLeftOut } from "./left-out";

const LINEAGE: Column[] = [
  { name: "_file", type: "VARCHAR" },
  { name: "_row", type: "BIGINT" },
  { name: "_batch", type: "INTEGER" },
  { name: "_loaded_at", type: "TIMESTAMP" },
  { name: "_error", type: "VARCHAR" },
];

async function widen(context: BuildContext, source: Source, columns: Column[], files: DataFile[]): Promise<void> {
  const name = `bronze.${source.name}`;
  const table = context.draft.tables[name] ?? { columns: [], files: [] };
  const added = columns.filter((column) => !hasColumn(table.columns, column.name));
  await store(context, name, { columns: [...table.columns, ...added], files: [...table.files, ...files] });
}

/** Gives a source its bronze table, with every declared column even if no file has it. */
export async function prepareBronze(context: BuildContext, source: Source): Promise<void> {
  context.draft.sources[source.name] ??= emptyState();
  await widen(
    context,
    source,
    [...storedColumns(source).map(({ name }) => ({ name, type: "VARCHAR" })), ...LINEAGE],
    [],
  );
}

/** A declared column that goes while an unknown one comes has probably been renamed, and would be read as empty. */
function lostColumns(source: Source, previous: Batch | undefined, layout: Layout): Decision[] {
  const declared = source.columns.map(({ name }) => name);
  const lost = previous?.columns.filter((name) => declared.includes(name) && !layout.includes(name)) ?? [];
  const gained = layout.filter((name) => name && !declared.includes(name) && !previous?.columns.includes(name));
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
      typedColumns && positions.flatMap((position, index) => (typedColumns.includes(position) ? index : [])),
    epoch,
  };
}

function renamedColumns(source: Source, { sheet, layout }: TextRows): Decision[] {
  const renamed = layout.flatMap((name, position) => {
    const header = sheet.header[position] ?? "";
    const isRenamed = name !== slug(header) && source.columns.some((column) => column.name === name);
    return isRenamed ? `"${header.trim()}" as ${name}` : [];
  });
  return renamed.length > 0 ? [{ text: "", detail: renamed.join(", ") }] : [];
}

/** Appends a table's rows to bronze, and records how they write their values. */
export async function appendBatch(
  context: BuildContext,
  source: Source,
  rows: TextRows,
  origin: Pick<Batch, "file" | "hash" | "reading" | "position" | "offsets" | "topicId" | "isIncrement">,
  { isUnattended = false, isBalanceDerived = false } = {},
): Promise<void> {
  const { draft, local, settings } = context;
  const { from, layout, sheet, leftOut } = rows;
  const { batches } = entry(draft.sources, source.name);
  const given = entry(settings.sources, source.name);
  const reading = { from, layout, sheet, columns: source.columns, file: origin.file, settings: given, isUnattended };
  const findings = await detectConventions(local, reading);
  const { conventions } = findings;
  const marked = await fileCurrency(local, reading, findings, source, settings);
  const balances = source.statement && (await checkBalances(local, { ...rows, conventions, isBalanceDerived }, source));

  const id = (batches.at(-1)?.id ?? 0) + 1;
  const previous = batches.findLast(({ file }) => file === origin.file);
  const rereads = previous?.hash === origin.hash && !origin.isIncrement ? (previous.rereads ?? previous.id) : undefined;
  const loadedAt = batches.find((batch) => batch.id === rereads)?.loadedAt ?? draft.builtAt;
  const written = await local.write(
    `SELECT *, ${literal(origin.file)} AS _file, ${id} AS _batch, CAST('${loadedAt}' AS TIMESTAMP) AS _loaded_at FROM ${from}`,
    stemFor(context, `bronze.${source.name}`),
  );
  await local.release(HELD_CELLS);
  await widen(context, source, written.columns, written.files);
  await storeLeftOut(context, source, { id, file: origin.file }, leftOut);

  const byReason = [...groupBy(leftOut, ({ reason }) => reason)].map(([reason, alike]) => [reason, alike.length]);
  batches.push({
    ...origin,
    id,
    rereads,
    loadedAt: draft.builtAt,
    rows: rowCount(written),
    columns: layout.filter((name) => name !== undefined),
    sheet: storedSheet(rows),
    conventions,
    decisions: [
      ...rows.decisions,
      ...renamedColumns(source, rows),
      ...findings.decisions,
      ...marked.decisions,
      ...lostColumns(source, batches.at(-1), layout),
    ],
    leftOut: leftOut.length > 0 ? Object.fromEntries(byReason) : undefined,
    currency: marked.currency,
    balances,
  });
}

import { entry } from "../../lib/collections";
import { literal } from "../../lib/sql-text";
import { slug } from "../../lib/text";
import { type BuildContext, stemFor, store } from "../build/context";
import { type Source, storedColumns } from "../domain/domain";
import { type Column, type DataFile, hasColumn, rowCount } from "../engines/engine";
import { emptyState } from "../silver/tally";
import type { Batch } from "../warehouse/build-record";
import type { Sheet } from "./formats/sheet";
import type { Layout } from "./header";
import { totalMismatches } from "./totals";
import { detectConventions } from "./values/detect";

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
function lostColumns(source: Source, previous: Batch | undefined, layout: Layout): string[] {
  const declared = source.columns.map(({ name }) => name);
  const lost = previous?.columns.filter((name) => declared.includes(name) && !layout.includes(name)) ?? [];
  const gained = layout.filter((name) => name && !declared.includes(name) && !previous?.columns.includes(name));
  if (lost.length === 0 || gained.length === 0) return [];
  return [
    `has no column ${lost.join(", ")} any more, but has ${gained.join(", ")}: if it was renamed, set sources.${source.name}.columns.${lost[0]} in assay.yml`,
  ];
}

function storedSheet({ header, hasTypedCells, typedColumns, epoch }: Sheet, layout: Layout): Batch["sheet"] {
  const positions = layout.flatMap((name, position) => (name === undefined ? [] : position));
  return {
    header: positions.map((position) => header[position]?.slice(0, 200) ?? ""),
    hasTypedCells,
    typedColumns:
      typedColumns && positions.flatMap((position, index) => (typedColumns.includes(position) ? index : [])),
    epoch,
  };
}

/** Appends the rows of `work.raw` to bronze, and records how they write their values. */
export async function appendBatch(
  context: BuildContext,
  source: Source,
  sheet: Sheet,
  layout: Layout,
  origin: Pick<Batch, "file" | "hash" | "reading" | "position" | "offsets" | "topicId" | "isIncrement">,
): Promise<Batch> {
  const { draft, local, settings } = context;
  const { batches } = entry(draft.sources, source.name);
  const { conventions, notes } = await detectConventions(local, {
    source,
    sheet,
    layout,
    file: origin.file,
    settings: entry(settings.sources, source.name),
    currency: settings.currency,
  });
  const id = (batches.at(-1)?.id ?? 0) + 1;
  const previous = batches.findLast(({ file }) => file === origin.file);
  const rereads = previous?.hash === origin.hash && !origin.isIncrement ? (previous.rereads ?? previous.id) : undefined;
  const loadedAt = batches.find((batch) => batch.id === rereads)?.loadedAt ?? draft.builtAt;
  const written = await local.write(
    `SELECT *, ${literal(origin.file)} AS _file, ${id} AS _batch, CAST('${loadedAt}' AS TIMESTAMP) AS _loaded_at FROM work.raw`,
    stemFor(context, `bronze.${source.name}`),
  );
  const doubts = [
    ...lostColumns(source, batches.at(-1), layout),
    ...(sheet.total ? await totalMismatches(local, source, sheet.total, conventions) : []),
  ];
  await local.release("work.cells");
  await widen(context, source, written.columns, written.files);

  const renamed = layout.flatMap((name, position) => {
    const header = sheet.header[position] ?? "";
    return name !== slug(header) && source.columns.some((column) => column.name === name)
      ? `"${header.trim()}" as ${name}`
      : [];
  });
  const detected = [...sheet.detected, ...(renamed.length > 0 ? [renamed.join(", ")] : []), ...notes];
  const batch = {
    ...origin,
    id,
    rereads,
    loadedAt: draft.builtAt,
    rows: rowCount(written),
    columns: layout.filter((name) => name !== undefined),
    sheet: storedSheet(sheet, layout),
    conventions,
    detected,
    doubts,
  };
  batches.push(batch);
  return batch;
}

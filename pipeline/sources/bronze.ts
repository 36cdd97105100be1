import { entry } from "../../lib/collections";
import { literal } from "../../lib/sql-text";
import { type BuildContext, stemFor, store } from "../build/context";
import { type Source, storedColumns } from "../domain/domain";
import { type Column, hasColumn, rowCount } from "../engines/engine";
import { hashFile } from "../files";
import { emptyState } from "../silver/tally";
import { discover, type SourceFile } from "./discover";
import { readFile } from "./read-file";

const LINEAGE: Column[] = [
  { name: "_file", type: "VARCHAR" },
  { name: "_row", type: "BIGINT" },
  { name: "_batch", type: "INTEGER" },
  { name: "_loaded_at", type: "TIMESTAMP" },
  { name: "_error", type: "VARCHAR" },
];

async function loadFile(context: BuildContext, source: Source, file: SourceFile): Promise<void> {
  const { draft, local } = context;
  const name = `bronze.${source.name}`;
  const { batches } = entry(draft.sources, source.name);
  const hash = await hashFile(file.path);
  if (batches.findLast((batch) => batch.file === file.name)?.hash === hash) return;
  const columns = await readFile(local, source, file);
  const id = batches.length + 1;
  const written = await local.write(
    `SELECT *, ${literal(file.name)} AS _file, ${id} AS _batch, CAST('${draft.builtAt}' AS TIMESTAMP) AS _loaded_at FROM work.raw`,
    stemFor(context, name),
  );
  await local.release("work.cells");
  const table = draft.tables[name] ?? { columns: [], files: [] };
  const added = written.columns.filter((column) => !hasColumn(table.columns, column.name));
  await store(context, name, { columns: [...table.columns, ...added], files: [...table.files, ...written.files] });
  batches.push({
    id,
    file: file.name,
    hash,
    reading: "",
    loadedAt: draft.builtAt,
    rows: rowCount(written),
    columns,
    conventions: {},
    detected: [],
  });
}

export async function loadBronze(context: BuildContext, folder: string): Promise<void> {
  for (const [source, files] of discover(context.domain, folder)) {
    const name = `bronze.${source.name}`;
    const declared = storedColumns(source).map((column) => ({ name: column.name, type: "VARCHAR" }));
    context.draft.sources[source.name] ??= emptyState();
    await store(context, name, context.draft.tables[name] ?? { columns: [...declared, ...LINEAGE], files: [] });
    for (const file of files) await loadFile(context, source, file);
  }
}

import { identifier, literal } from "../../lib/sql-text";
import type { Source } from "../domain/domain";
import { type DuckDbEngine, exactPath } from "../engines/duckdb";
import type { SourceFile } from "./discover";
import { layoutOf } from "./header";

/** Fills `work.raw` with the file's rows as text, and returns its columns. */
export async function readFile(local: DuckDbEngine, source: Source, file: SourceFile): Promise<string[]> {
  const scan = `read_csv(${literal(exactPath(file.path))}, header = true, all_varchar = true)`;
  const header = (await local.columns(`FROM ${scan}`)).map(({ name }) => name);
  const layout = layoutOf(source, header, file.name);
  const columns = layout.flatMap((name, position) => (name ? `#${position + 1} AS ${identifier(name)}` : []));
  await local.hold("work.cells", `SELECT ${columns.join(", ")} FROM ${scan}`);
  await local.view("work.raw", "SELECT *, rowid + 2 AS _row, CAST(NULL AS VARCHAR) AS _error FROM work.cells");
  return layout.filter((name) => name !== undefined);
}

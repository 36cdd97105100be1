import path from "node:path";
import { compile } from "../../lib/query/compile";
import { literalList } from "../../lib/sql-text";
import { parseView } from "../../lib/view";
import { openSession } from "../../pipeline/engines/duckdb-session";

/** Asks a built site's own files, as the browser would. `link` is a query string. */
export async function openPublished({ manifest: read, warehouse }) {
  const manifest = read();
  const session = await openSession();
  for (const { name, files } of manifest.tables) {
    const paths = literalList(files.map((file) => path.join(warehouse.reportFolder, file.path)));
    await session.run(`CREATE VIEW "${name}" AS FROM read_parquet([${paths}])`);
  }
  return {
    manifest,
    session,
    async ask({ link = "", by = [], ...query }) {
      const { sql } = compile(manifest, { selection: parseView(link, manifest).view.selection, by, ...query });
      return { sql, rows: (await session.rows(sql)).map(Object.values) };
    },
  };
}

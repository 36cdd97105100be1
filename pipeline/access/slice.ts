import fs from "node:fs";
import path from "node:path";
import type { Manifest } from "../../lib/model/manifest";
import type { Quality } from "../../lib/model/quality";
import { openDuckDb } from "../engines/duckdb";
import { rowCount, type Table } from "../engines/engine";
import { tableSql } from "../engines/sql";
import { listFolder, remove, writeAtomically } from "../files";
import { publishReport } from "../publish/publish";
import type { Build } from "../warehouse/build-record";
import { tableFolder, type Warehouse } from "../warehouse/warehouse";
import { cutOf } from "./rule";

/** All that a limited user can get of one build. Paths start from the slice's own folder. */
export interface Slice {
  manifest: Manifest;
  /** Path in the report's folder of the site -> path here. */
  files: Record<string, string>;
  tables: Record<string, Table>;
}

/** A tab that was opened this many builds ago can still fetch its files. */
const SLICES_KEPT = 3;

/** Counts of the whole would tell of rows outside the rule, so the checks keep their verdicts only. */
function qualityOf({ asOf, checks }: Build, tables: Record<string, Table>): Quality {
  return {
    asOf,
    sources: [],
    flows: [],
    checks: checks
      .filter(({ table }) => table in tables)
      .map(({ table, name, status }) => ({ table, name, status, detail: "" })),
    lineage: Object.entries(tables).map(([table, content]) => ({ table, from: [], rows: rowCount(content) })),
  };
}

/** Publishes a build again, from only the rows that a rule allows, into `folder`. It appears whole or not at all. */
export async function publishSlice(warehouse: Warehouse, build: Build, where: string[], folder: string): Promise<void> {
  const cut = cutOf(build.publication?.manifest as Manifest, where, (table) => tableSql(`work.whole_${table}`));
  if (!cut) throw new Error("The rule leaves nothing of this report.");
  const staging = `${folder}.${process.pid}.staging`;
  const scratch = path.join(staging, "scratch");
  fs.mkdirSync(scratch, { recursive: true });
  const local = await openDuckDb(staging, { temp_directory: path.join(scratch, "spill"), memory_limit: "2GB" });
  try {
    for (const [name, { columns, files }] of Object.entries(build.tables).filter(([table]) =>
      table.startsWith("gold."),
    )) {
      await local.attach(name.replace("gold.", "work.whole_"), {
        columns,
        files: files.map((file) => ({ ...file, path: path.join(warehouse.folder, file.path) })),
      });
    }
    const tables: Record<string, Table> = {};
    for (const [table, sql] of Object.entries({ ...cut.facts, ...cut.joined })) {
      const name = `gold.${table}`;
      const written = await local.write(sql, tableFolder(name));
      tables[name] = written;
      await local.attach(name, written);
    }
    const quality = qualityOf(build, tables);
    const draft: Build = { ...build, tables, publication: undefined };
    const context = {
      report: cut.report,
      warehouse: { ...warehouse, folder: staging },
      engine: local,
      local,
      draft,
      scratch,
    };
    const { files, ...published } = await publishReport(context, async () => quality);
    const manifest = { ...published.manifest, limit: cut.selection };
    writeAtomically(path.join(staging, "slice.json"), JSON.stringify({ manifest, files, tables } satisfies Slice));
    remove(scratch);
    if (!fs.existsSync(folder)) fs.renameSync(staging, folder);
  } finally {
    await local.close();
    remove(staging);
  }
  const finished = listFolder(path.dirname(folder)).filter((name) => /^\d+$/.test(name));
  for (const old of finished.slice(0, -SLICES_KEPT)) remove(path.join(path.dirname(folder), old));
}

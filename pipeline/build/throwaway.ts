import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { openDuckDb } from "../engines/duckdb";
import { remove } from "../files";
import { attachTables } from "../warehouse/warehouse";
import type { BuildContext } from "./context";

/** Runs stages for their rows alone. All that they write goes to a temporary folder, so no lock is needed. */
export async function withThrowawayBuild<T>(
  start: Pick<BuildContext, "domain" | "settings" | "warehouse" | "draft">,
  work: (context: BuildContext) => Promise<T>,
): Promise<T> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "assay-"));
  const local = await openDuckDb(start.warehouse.folder, { temp_directory: path.join(scratch, "spill") });
  try {
    await attachTables(local, start.draft);
    return await work({ ...start, engine: local, local, scratch, notices: [], newFilesIn: scratch });
  } finally {
    await local.close();
    remove(scratch);
  }
}

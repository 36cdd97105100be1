import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { openDuckDb } from "../engines/duckdb";
import { remove } from "../files";
import type { Workbench } from "../reading/formats/open";
import { attachTables } from "../warehouse/warehouse";
import type { BuildContext } from "./context";

/** Lends an engine and a temporary folder, and removes both. Tables' paths start from `root`, or from that folder. */
export async function withWorkbench<T>(work: (bench: Workbench) => Promise<T>, root?: string): Promise<T> {
  const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "assay-"));
  const local = await openDuckDb(root ?? scratch, { temp_directory: path.join(scratch, "spill") });
  try {
    return await work({ local, scratch });
  } finally {
    await local.close();
    remove(scratch);
  }
}

/** Runs stages for their rows alone. All that they write goes to a temporary folder, so no lock is needed. */
export async function withThrowawayBuild<T>(
  start: Pick<BuildContext, "domain" | "settings" | "warehouse" | "draft">,
  work: (context: BuildContext) => Promise<T>,
): Promise<T> {
  return withWorkbench(async ({ local, scratch }) => {
    await attachTables(local, start.draft);
    return work({ ...start, engine: local, local, scratch, notices: [], newFilesIn: scratch });
  }, start.warehouse.folder);
}

import fs from "node:fs";
import path from "node:path";
import { listFiles, remove, writeAtomically } from "../files";
import { finishSite, prepareSite } from "../publish/site";
import type { Build, Publication } from "./build-record";
import { syncDeltaLog } from "./delta-log";
import { checkNoRecordIsLost } from "./lost-record";
import { readStaged } from "./staged";
import {
  buildOfFile,
  committedPending,
  currentBuild,
  filesOf,
  manifestPath,
  pendingPath,
  recordPath,
  scratchFolder,
  tableFolder,
  type Warehouse,
} from "./warehouse";

function showOnSite(warehouse: Warehouse, publication: Publication): void {
  writeAtomically(manifestPath(warehouse), JSON.stringify(publication.manifest));
}

/**
 * Makes a build visible to `assay sql` and the site at once. Everything before the manifest's rename is
 * invisible, and everything after it is repeated by `settle`, so the process may die on any line.
 */
export function commit(warehouse: Warehouse, build: Build & { publication: Publication }): void {
  prepareSite(warehouse, build.publication);
  writeAtomically(pendingPath(warehouse), JSON.stringify(build));
  showOnSite(warehouse, build.publication);
  settle(warehouse);
}

/** Deletes what a build that never committed left behind. */
export function discardUncommitted(warehouse: Warehouse): void {
  const pending = committedPending(warehouse);
  if (pending) fs.renameSync(pendingPath(warehouse), recordPath(warehouse, pending.id));
  else remove(pendingPath(warehouse));
  remove(scratchFolder(warehouse));
  const current = currentBuild(warehouse)?.id ?? 0;
  const staged = readStaged(warehouse);
  const awaited = new Set(staged ? filesOf(staged.draft) : []);
  const files = listFiles(warehouse.folder);
  const unlisted = files.filter((file) => buildOfFile(file) > current && !awaited.has(file));
  checkNoRecordIsLost(warehouse, unlisted);
  const temporary = files.filter((file) => file.endsWith(".tmp"));
  for (const file of [...unlisted, ...temporary]) remove(path.join(warehouse.folder, file));
}

/** Brings everything that follows from the current build in line with it. Needs the lock. */
export function settle(warehouse: Warehouse): Build | undefined {
  discardUncommitted(warehouse);
  const build = currentBuild(warehouse);
  if (!build?.publication) return build;
  prepareSite(warehouse, build.publication);
  showOnSite(warehouse, build.publication);
  finishSite(warehouse);
  // Other tools read these logs, so they follow the commit: no one ever sees a build that failed.
  for (const [name, table] of Object.entries(build.tables))
    syncDeltaLog(path.join(warehouse.folder, tableFolder(name)), table);
  return build;
}

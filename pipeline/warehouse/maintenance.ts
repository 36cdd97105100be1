import fs from "node:fs";
import path from "node:path";
import { unique } from "../../lib/collections";
import { SCHEMAS } from "../engines/engine";
import { AssayError } from "../errors";
import { listFiles, listFolder, remove } from "../files";
import { type Build, isSameKey } from "./build-record";
import { commit, discardUncommitted, settle } from "./commit";
import { shortenDeltaLog } from "./delta-checkpoint";
import { readStaged } from "./staged";
import {
  buildIds,
  filesOf,
  readBuild,
  recordPath,
  requireBuild,
  slicesFolder,
  tableFolder,
  type Warehouse,
} from "./warehouse";

/** Newest first. */
export function listBuilds(warehouse: Warehouse): Build[] {
  const current = requireBuild(warehouse);
  const earlier = buildIds(warehouse)
    .filter((id) => id < current.id)
    .reverse();
  return [current, ...earlier.flatMap((id) => readBuild(warehouse, id) ?? [])];
}

/** Makes an earlier build current again, as a new build, so that a restore can itself be undone. Needs the lock. */
export function restore(warehouse: Warehouse, id: number): Build {
  settle(warehouse);
  const current = requireBuild(warehouse);
  const wanted = readBuild(warehouse, id);
  if (!wanted?.publication)
    throw new AssayError(`${warehouse.domain} has no build ${id}. It has: ${buildIds(warehouse).join(", ")}.`);
  const next = { id: current.id + 1, builtAt: new Date().toISOString() };
  // Keys given out since then stay taken, unless they were numbered anew for another key.
  const keys = Object.entries(current.keysSince === wanted.keysSince ? current.tables : {}).filter(
    ([name, { columns }]) => name.startsWith("keys.") && isSameKey(columns, wanted.tables[name]?.columns ?? columns),
  );
  const manifest = { ...wanted.publication.manifest, build: String(next.id), builtAt: next.builtAt };
  // What has been made private since then stays so.
  const privateColumns = unique([wanted, current].flatMap(({ publication }) => publication?.privateColumns ?? []));
  const restored = {
    ...wanted,
    ...next,
    action: `restore of ${id}`,
    tables: { ...wanted.tables, ...Object.fromEntries(keys) },
    publication: { ...wanted.publication, manifest, privateColumns },
  };
  commit(warehouse, restored);
  return restored;
}

/**
 * Forgets all but the newest builds and deletes the files that only the forgotten ones used. Bronze and history
 * are part of the current build, so they stay. Needs the lock.
 */
export async function vacuum(warehouse: Warehouse, keep: number): Promise<{ builds: number; bytes: number }> {
  // Frees space before anything is written, since a full disk is the usual reason to be here.
  discardUncommitted(warehouse);
  const builds = listBuilds(warehouse);
  const kept = builds.slice(0, keep);
  for (const { id } of builds.slice(keep).reverse()) remove(recordPath(warehouse, id));
  const needed = new Set(kept.concat(readStaged(warehouse)?.draft ?? []).flatMap(filesOf));
  remove(slicesFolder(warehouse));
  let bytes = 0;
  for (const file of listFiles(warehouse.folder).filter((name) => /\/part-\d+-/.test(name) && !needed.has(name))) {
    bytes += fs.statSync(path.join(warehouse.folder, file)).size;
    remove(path.join(warehouse.folder, file));
  }
  for (const schema of SCHEMAS) {
    for (const table of listFolder(path.join(warehouse.folder, schema))) {
      const isNeeded =
        kept.some(({ tables }) => tables[`${schema}.${table}`]) ||
        [...needed].some((file) => file.startsWith(`${schema}/${table}/`));
      if (!isNeeded) remove(path.join(warehouse.folder, schema, table));
    }
  }
  for (const table of Object.keys(settle(warehouse)?.tables ?? {}))
    await shortenDeltaLog(path.join(warehouse.folder, tableFolder(table)));
  return { builds: builds.length - kept.length, bytes };
}

// The studio's own warehouses. Each holds one reading of one set of files, so its figures are those
// of a fresh build.
import fs from "node:fs";
import path from "node:path";
import { mapValues, only } from "../../lib/collections";
import { DATA_FOLDER, type Domain, definitionOf, hashWithoutPlaces } from "../domain/domain";
import { fingerprint, listFolder, remove, tryParse, writeAtomically } from "../files";
import { VERSION } from "../package";
import { runTask } from "../tasks/run-task";
import { withWriteLock } from "../warehouse/lock";
import { vacuum } from "../warehouse/maintenance";
import { type Warehouse, warehouseOf } from "../warehouse/warehouse";
import type { Progress } from "./jobs";
import { READ_AT_FILE, type Snapshot, WORK_FOLDER } from "./snapshots";

/** What a warehouse was last built from. */
interface Stamp {
  tables: string;
  site: string;
  builtAt: string;
  warnings: string[];
}

export interface StudioBuild {
  warehouse: Warehouse;
  stamp: Stamp;
}

/** Undo finds the warehouses of the last few readings as they were. */
const KEPT_WAREHOUSES = 3;
const USED = "used";

const NEXT_STAGE: Record<string, string> = {
  bronze: "Checking types and keys",
  silver: "Joining and checking the tables",
  gold: "Preparing the report",
};

function dataOf(files: Snapshot): Snapshot {
  return only(files, (_, file) => file.startsWith(`${DATA_FOLDER}/`) || file === READ_AT_FILE);
}

export function hasOwnData(files: Snapshot): boolean {
  return Object.keys(files).some((file) => file.startsWith(`${DATA_FOLDER}/`));
}

function readingOf({ name, sources }: Domain, files: Snapshot): string {
  const read = sources.map(({ name: source, files: names, encoding, columns }) => [
    source,
    names,
    encoding,
    columns.map(({ private: _, ...column }) => column),
  ]);
  return fingerprint(VERSION, name, read, dataOf(files));
}

/**
 * A change to visuals, measures, labels or descriptions leaves it as it is, and so needs no build.
 */
function tablesOf(domain: Domain): string {
  const joins = only(
    mapValues(domain.report.facts, (fact) => fact.joins),
    (own) => Object.keys(own).length > 0,
  );
  const { sources, models, thresholds, sampleSizes } = domain;
  const undescribed = [sources, models].map((all) =>
    all.map(({ descriptions: _, ...rest }) => rest),
  );
  return fingerprint(hashWithoutPlaces(undescribed), joins, thresholds, sampleSizes);
}

/** Marks one as the last used. The one before it stays too, since its preview may still be open. */
function forgetOldest(builds: string, latest: string): void {
  const usedAt = (name: string): number =>
    fs.statSync(path.join(builds, name, USED), { throwIfNoEntry: false })?.mtimeMs ?? 0;
  writeAtomically(path.join(builds, latest, USED), "");
  const others = listFolder(builds).filter((name) => name !== latest);
  for (const name of others.sort((a, b) => usedAt(b) - usedAt(a)).slice(KEPT_WAREHOUSES - 1))
    remove(path.join(builds, name));
}

/**
 * Builds a domain, unless what is `needed` is up to date. `files` is the state of the domain's
 * folder, which may be a trial copy of `home`.
 */
export async function ensureBuilt(
  home: string,
  domain: Domain,
  files: Snapshot,
  needed: "tables" | "site",
  { signal, say }: Progress,
): Promise<StudioBuild> {
  const builds = path.join(home, WORK_FOLDER, "builds");
  const reading = readingOf(domain, files);
  const out = path.join(builds, reading);
  const warehouse = warehouseOf(out, domain.name);
  const stampFile = path.join(out, "stamp.json");
  const wanted = { tables: tablesOf(domain), site: definitionOf(domain) };
  const last = fs.existsSync(stampFile) ? tryParse<Stamp>(fs.readFileSync(stampFile)) : undefined;
  // During a trial, the report still reads an earlier one.
  if (domain.folder === home) forgetOldest(builds, reading);
  if (last?.[needed] === wanted[needed]) return { warehouse, stamp: last };

  say("Reading the data");
  // A build may be killed after its commit, so until it ends nothing says what the warehouse holds.
  remove(stampFile);
  const data = hasOwnData(files) ? path.join(domain.folder, DATA_FOLDER) : undefined;
  const onStage = (line: string): void =>
    say(NEXT_STAGE[line.split(/\s+/)[1] ?? ""] ?? "Finishing");
  const { warnings, notices } = await runTask(
    "build",
    { domain: domain.folder, out, data, isDraft: true },
    signal,
    onStage,
  );
  // Earlier builds would keep a column that has since been made private.
  await withWriteLock(out, undefined, () => vacuum(warehouse, 1));
  const told = notices.filter((notice) => !/ is private now|^\S*report\.yml:/.test(notice));
  const stamp = { ...wanted, builtAt: new Date().toISOString(), warnings: [...warnings, ...told] };
  writeAtomically(stampFile, JSON.stringify(stamp));
  return { warehouse, stamp };
}

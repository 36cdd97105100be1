import { AssayError } from "../errors";
import { finishReport, prepareReport, showReport } from "../site/site";
import { storedChecksum } from "../storage/storage";
import { hostedUnder } from "./base-path";
import { type Build, filesOf, type Publication } from "./build-record";
import { syncLogs } from "./logs";
import { findUnrecordedBuilds, lostRecordCure } from "./lost-record";
import {
  buildIds,
  committedPending,
  copyKey,
  currentBuild,
  PENDING,
  recordKey,
  recordText,
  soundBuilds,
} from "./records";
import { readStaged } from "./staged";
import { buildOfFile, SCRATCH, type Warehouse } from "./warehouse";

/** A tab that was opened this many builds ago can still fetch its files. */
const BUILDS_KEPT_ON_SITE = 5;

/**
 * A build with a checksum for each of its files. Those of earlier builds are carried over, not
 * taken anew.
 */
export async function withChecksums({ files }: Warehouse, build: Build): Promise<Build> {
  const checksums: Record<string, string> = {};
  for (const key of filesOf(build))
    checksums[key] = build.checksums?.[key] ?? (await storedChecksum(files, key));
  return { ...build, checksums };
}

async function recentBuilds(warehouse: Warehouse): Promise<Build[]> {
  return soundBuilds(warehouse, (await buildIds(warehouse)).slice(-BUILDS_KEPT_ON_SITE));
}

/**
 * Makes a build visible to `assay sql` and the site at once. Everything before the manifest's
 * rename is invisible, and everything after it is repeated by `recover`, so the process may die on
 * any line. Gives notices.
 */
export async function commit(warehouse: Warehouse, build: Build): Promise<string[]> {
  const { files, site } = warehouse;
  const publication = build.publication as Publication;
  await prepareReport(site, files, publication, await hostedUnder(warehouse));
  await files.write(PENDING, recordText(await withChecksums(warehouse, build)));
  await showReport(site, publication.manifest);
  await files.move(PENDING, recordKey(build.id));
  return followCommit(warehouse, build);
}

async function followCommit(warehouse: Warehouse, build: Build): Promise<string[]> {
  const { files, site, domain } = warehouse;
  await files.create(copyKey(build.id), String(await files.read(recordKey(build.id))));
  const shown = (await recentBuilds(warehouse)).flatMap(({ publication }) =>
    Object.keys(publication?.files ?? {}),
  );
  await finishReport(site, domain, shown);
  // Other tools read these logs, so they follow the commit: no one ever sees a build that failed.
  return syncLogs(warehouse, build);
}

/**
 * Deletes what a build that never committed left behind, and gives the current one. Needs the lock.
 */
export async function discardUncommitted(warehouse: Warehouse): Promise<Build | undefined> {
  const { files } = warehouse;
  const pending = await committedPending(warehouse);
  if (pending) await files.move(PENDING, recordKey(pending.id));
  await files.remove(SCRATCH);
  const current = await currentBuild(warehouse);
  const staged = await readStaged(warehouse);
  const awaited = new Set(staged ? filesOf(staged.draft) : []);
  const keys = [...(await files.list()).keys()];
  const unlisted = keys.filter((key) => buildOfFile(key) > (current?.id ?? 0) && !awaited.has(key));
  const unrecorded = await findUnrecordedBuilds(warehouse, unlisted);
  const lost = unrecorded.at(-1);
  if (lost) {
    throw new AssayError(
      `${files.describe(recordKey(lost))} is missing, though build ${lost} was published. Nothing was changed. ` +
        lostRecordCure(warehouse, unrecorded),
    );
  }
  const temporary = keys.filter((key) => key.endsWith(".tmp"));
  for (const key of [PENDING, ...unlisted, ...temporary]) await files.remove(key);
  return current;
}

/**
 * Brings all that follows from the current build in line with it. Gives notices. Needs the lock.
 */
export async function recover(warehouse: Warehouse, current: Build | undefined): Promise<string[]> {
  if (!current?.publication) return [];
  await prepareReport(
    warehouse.site,
    warehouse.files,
    current.publication,
    await hostedUnder(warehouse),
  );
  await showReport(warehouse.site, current.publication.manifest);
  return followCommit(warehouse, current);
}

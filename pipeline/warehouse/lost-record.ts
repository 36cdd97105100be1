import path from "node:path";
import { groupBy } from "../../lib/collections";
import { LOG_FOLDER } from "../delta/log";
import { manifestKey } from "../site/site";
import type { Storage } from "../storage/storage";
import { buildOfFile, paddedId, type Warehouse } from "./warehouse";

/** Read as text, so that a damaged file still counts for what it says. */
async function logText(folder: Storage): Promise<string> {
  const keys = [...(await folder.list(LOG_FOLDER)).keys()];
  return (await Promise.all(keys.map(folder.read))).join();
}

/**
 * The build, if any, that did commit though no record lists its files. A Delta log and the site's manifest name
 * a build's files only after it has committed.
 */
export async function findUnrecordedBuild(warehouse: Warehouse, unlisted: string[]): Promise<number | undefined> {
  if (unlisted.length === 0) return undefined;
  const manifest = String(await warehouse.site.read(manifestKey(warehouse.domain)));
  const isShown = (file: string): boolean =>
    manifest.includes(`"build":"${buildOfFile(file)}"`) && manifest.includes(file.replace(/^.*part-\d+-/, "data/"));
  for (const [folder, files] of groupBy(unlisted, path.posix.dirname)) {
    const log = await logText(warehouse.files.within(folder));
    const committed = files.find((file) => log.includes(path.posix.basename(file)) || isShown(file));
    if (committed) return buildOfFile(committed);
  }
  return undefined;
}

/** What to do about a build of which no record is left. */
export function lostRecordCure({ files }: Warehouse, id: number): string {
  return (
    "Bring the record back from a backup. Or, to go on without what that build loaded, move the files named " +
    `part-${paddedId(id)}-* and ${paddedId(id)}.json out of the folders in ${files.describe("")}, and load its source files again.`
  );
}

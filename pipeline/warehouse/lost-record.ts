import fs from "node:fs";
import path from "node:path";
import { groupBy } from "../../lib/collections";
import { AssayError } from "../errors";
import { commitFiles } from "./delta-log";
import { buildOfFile, manifestPath, paddedId, recordPath, type Warehouse } from "./warehouse";

/** Read as text, so that a damaged file still counts for what it says. */
function textOf(file: string): string {
  return fs.existsSync(file) ? fs.readFileSync(file, "utf8") : "";
}

/** A Delta log and the site's manifest name a build's files only after it has committed. */
function wasCommitted(warehouse: Warehouse, folder: string, files: string[]): string | undefined {
  const log = commitFiles(path.join(warehouse.folder, folder)).map(textOf).join();
  const manifest = textOf(manifestPath(warehouse));
  return files.find((file) => {
    const name = path.posix.basename(file);
    const isShown =
      manifest.includes(`"build":"${buildOfFile(file)}"`) && manifest.includes(name.replace(/^part-\d+-/, "data/"));
    return log.includes(name) || isShown;
  });
}

/** Stops if files that no record lists belong to a build that did commit: they may be the only copy of a load. */
export function checkNoRecordIsLost(warehouse: Warehouse, unlisted: string[]): void {
  for (const [folder, files] of groupBy(unlisted, path.posix.dirname)) {
    const committed = wasCommitted(warehouse, folder, files);
    if (!committed) continue;
    const id = buildOfFile(committed);
    throw new AssayError(
      `${recordPath(warehouse, id)} is missing, though build ${id} was published. Nothing was changed. ` +
        `Bring the record back from a backup. Or, to go on without what that build loaded, move the files named ` +
        `part-${paddedId(id)}-* out of the folders in ${warehouse.folder}, and load its source files again.`,
    );
  }
}

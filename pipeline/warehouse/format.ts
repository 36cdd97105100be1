import path from "node:path";
import { AssayError } from "../errors";
import { readJson, writeAtomically } from "../files";

/** Raise this, with a migration, whenever an older release would misread what this one writes. */
const FORMAT_VERSION = 2;

function stampPath(out: string): string {
  return path.join(out, "warehouse", "format.json");
}

export function checkFormat(out: string): void {
  const stamp = readJson<{ version: number }>(stampPath(out));
  if (stamp && !(stamp.version <= FORMAT_VERSION)) {
    throw new AssayError(
      `${path.dirname(stampPath(out))} has format version ${stamp.version}, which is newer than this Assay reads (${FORMAT_VERSION}). ` +
        "Upgrade Assay. Nothing was changed.",
    );
  }
}

export function stampFormat(out: string): void {
  writeAtomically(stampPath(out), `${JSON.stringify({ version: FORMAT_VERSION })}\n`);
}

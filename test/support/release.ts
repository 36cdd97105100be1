import fs from "node:fs";
import path from "node:path";
import { unzipSync } from "fflate";
import { PACKAGE_ROOT } from "../../pipeline/package";
import { project, temporaryFolder, writeFiles } from "./project";

export const RELEASE = path.join(PACKAGE_ROOT, "test/releases/0.1.0");

/** The release's domain folders, and its bank warehouse of two loads with their files. */
export function unpackRelease() {
  const root = writeFiles(temporaryFolder(), unzipSync(fs.readFileSync(path.join(RELEASE, "files.zip"))));
  const bank = project(path.join(root, "domains/bank"));
  fs.cpSync(path.join(root, "data"), bank.data, { recursive: true });
  fs.cpSync(path.join(root, "output"), bank.out, { recursive: true });
  return { ...bank, domains: path.join(root, "domains") };
}

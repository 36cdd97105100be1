import fs from "node:fs";
import path from "node:path";
import { unzipSync } from "fflate";
import { PACKAGE_ROOT } from "../../pipeline/package";
import { project, temporaryFolder, writeFiles } from "./project";

const FOLDER = path.join(PACKAGE_ROOT, "test/releases");

export const RELEASES = fs.readdirSync(FOLDER);

export function readRelease(version, file) {
  return fs.readFileSync(path.join(FOLDER, version, file));
}

/** The release's domain folders, and its bank warehouse of two loads with their files. */
export function unpackRelease(version) {
  const root = writeFiles(temporaryFolder(), unzipSync(readRelease(version, "files.zip")));
  const bank = project(path.join(root, "domains/bank"));
  fs.cpSync(path.join(root, "data"), bank.data, { recursive: true });
  fs.cpSync(path.join(root, "output"), bank.out, { recursive: true });
  return { ...bank, domains: path.join(root, "domains") };
}

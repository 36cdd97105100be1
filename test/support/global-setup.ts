import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { ensureApp } from "../../scripts/build-app";

import { bundleCli } from "../../scripts/bundle-cli";

export default async function setUp() {
  await ensureApp();
  bundleCli();
  // The space is there to catch a path that is not quoted.
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "assay test-"));
  process.env.ASSAY_TEST_FOLDER = folder;
  return () => fs.rmSync(folder, { recursive: true, force: true });
}

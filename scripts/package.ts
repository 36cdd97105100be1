// What an installed package holds beside the domains: the exported app, the bundled CLI and the YAML schemas.
import path from "node:path";
import { buildSync } from "esbuild";
import { schemaFiles } from "../pipeline/domain/json-schemas";
import { remove, writeAtomically } from "../pipeline/files";
import { PACKAGE_ROOT } from "../pipeline/package";
import { ensureApp } from "./build-app";

const outdir = path.join(PACKAGE_ROOT, "dist");

await ensureApp();
remove(outdir);
// All in one folder below the root, which is where pipeline/package.ts and run-task.ts expect themselves to be.
buildSync({
  absWorkingDir: PACKAGE_ROOT,
  entryPoints: { assay: "pipeline/cli/bin.ts", "task-process": "pipeline/server/tasks/task-process.ts" },
  outdir,
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  packages: "external",
});
for (const [file, text] of Object.entries(schemaFiles())) writeAtomically(path.join(PACKAGE_ROOT, file), `${text}\n`);

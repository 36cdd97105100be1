// What an installed package holds beside the domains: the exported app, the bundled CLI and the
// YAML schemas.
import path from "node:path";

import { schemaFiles } from "../pipeline/domain/json-schemas";
import { remove, writeAtomically } from "../pipeline/files";
import { PACKAGE_ROOT } from "../pipeline/package";
import { ensureApp } from "./build-app";

import { BUNDLE_FOLDER, bundleCli } from "./bundle-cli";

await ensureApp();
remove(BUNDLE_FOLDER);
bundleCli();
for (const [file, text] of Object.entries(schemaFiles()))
  writeAtomically(path.join(PACKAGE_ROOT, file), `${text}\n`);

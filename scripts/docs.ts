import path from "node:path";
import { writeAtomically } from "../pipeline/files";
import { PACKAGE_ROOT } from "../pipeline/package";
import { referencePages } from "./reference/pages";

for (const [file, text] of Object.entries(referencePages()))
  writeAtomically(path.join(PACKAGE_ROOT, file), text);

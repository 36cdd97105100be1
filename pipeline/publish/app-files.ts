import fs from "node:fs";
import path from "node:path";
import { BASE_PATH_MARK } from "../../lib/browser/site";
import { AssayError } from "../errors";
import { listFiles, readJson, writeAtomically } from "../files";
import { APP_FOLDER } from "../package";

/** The exported route that every page of every report is a copy of. */
const REPORT_SHELL = "report/index.html";
const BASE_PATH_FILE = ".base-path.json";

/** Whether a file of the site is named after its content. */
export function isImmutable(file: string): boolean {
  return /(^|\/)_next\/static\/|-[0-9a-f]{16}\.\w+$/.test(file);
}

/** Where the site is hosted, such as `/reports`. Empty for the root. */
export function basePathOf(site: string): string {
  return readJson<string>(path.join(site, BASE_PATH_FILE)) ?? "";
}

function appFile(file: string, basePath: string): Buffer | string {
  const content = fs.readFileSync(path.join(APP_FOLDER, file));
  return content.includes(BASE_PATH_MARK) ? content.toString().replaceAll(BASE_PATH_MARK, basePath) : content;
}

export function reportShell(site: string): Buffer | string {
  return appFile(REPORT_SHELL, basePathOf(site));
}

export function copyApp(site: string, basePath: string = basePathOf(site)): void {
  if (!fs.existsSync(path.join(APP_FOLDER, REPORT_SHELL))) {
    throw new AssayError(
      `The app is missing from ${APP_FOLDER}. In a checkout, run the command through "npm run assay".`,
    );
  }
  const isMoving = basePath !== basePathOf(site);
  // The export's .txt files serve Next's own router, which the app does not use.
  const files = listFiles(APP_FOLDER).filter((file) => !/^(report|404|_not-found)\/|\.txt$/.test(file));
  // Pages last, so that none ever points to a script that is not there yet.
  for (const file of files.toSorted((a, b) => Number(a.endsWith(".html")) - Number(b.endsWith(".html")))) {
    const target = path.join(site, file);
    if (isMoving || !isImmutable(file) || !fs.existsSync(target)) writeAtomically(target, appFile(file, basePath));
  }
  if (isMoving) writeAtomically(path.join(site, BASE_PATH_FILE), JSON.stringify(basePath));
  // Without this, GitHub Pages hides the _next folder.
  writeAtomically(path.join(site, ".nojekyll"), "");
}

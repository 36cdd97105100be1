import fs from "node:fs";
import path from "node:path";
import { mapValues } from "../../lib/collections";
import { BUILT_IN_PAGES, type Manifest, type ReportListing } from "../../lib/model/manifest";
import { AssayError } from "../errors";
import { listFiles, listFolder, readJson, remove, replaceFile, writeAtomically } from "../files";
import { APP_FOLDER } from "../package";
import type { Publication } from "../warehouse/build-record";
import { buildIds, readBuild, type Warehouse } from "../warehouse/warehouse";

/** The exported route that every page of every report is a copy of. */
const REPORT_SHELL = "report/index.html";
/** A tab that was opened this many builds ago can still fetch its files. */
const BUILDS_KEPT_ON_SITE = 5;

function siteOf(warehouse: Warehouse): string {
  return path.dirname(warehouse.reportFolder);
}

function copyApp(site: string): void {
  if (!fs.existsSync(path.join(APP_FOLDER, REPORT_SHELL))) {
    throw new AssayError(
      `The app is missing from ${APP_FOLDER}. In a checkout, run the command through "npm run assay".`,
    );
  }
  // The export's .txt files serve Next's own router, which the app does not use.
  const files = listFiles(APP_FOLDER).filter((file) => !/^(report|404|_not-found)\/|\.txt$/.test(file));
  // Pages last, so that none ever points to a script that is not there yet.
  for (const file of files.toSorted((a, b) => Number(a.endsWith(".html")) - Number(b.endsWith(".html")))) {
    const target = path.join(site, file);
    if (!isImmutable(file) || !fs.existsSync(target))
      writeAtomically(target, fs.readFileSync(path.join(APP_FOLDER, file)));
  }
  // Without this, GitHub Pages hides the _next folder.
  writeAtomically(path.join(site, ".nojekyll"), "");
}

/** Whether a file of the site is named after its content. */
export function isImmutable(file: string): boolean {
  return /(^|\/)_next\/static\/|-[0-9a-f]{16}\.\w+$/.test(file);
}

function writePages(warehouse: Warehouse, { report }: Manifest): void {
  const shell = fs.readFileSync(path.join(APP_FOLDER, REPORT_SHELL));
  for (const page of ["", ...report.pages.map(({ id }) => id), ...BUILT_IN_PAGES]) {
    writeAtomically(path.join(warehouse.reportFolder, page, "index.html"), shell);
  }
}

/** Puts in place all that a manifest points to. Nothing that a reader sees changes yet. */
export function prepareSite(warehouse: Warehouse, publication: Publication): void {
  copyApp(siteOf(warehouse));
  for (const [sitePath, storedPath] of Object.entries(publication.files)) {
    const target = path.join(warehouse.reportFolder, sitePath);
    const stored = path.join(warehouse.folder, storedPath);
    if (!fs.existsSync(target))
      replaceFile(target, (temporary) => fs.copyFileSync(stored, temporary, fs.constants.COPYFILE_FICLONE));
  }
  writePages(warehouse, publication.manifest);
}

export function listReports(site: string): ReportListing[] {
  const folders = listFolder(site).filter((name) => fs.existsSync(path.join(site, name, "manifest.json")));
  return folders.map((folder) => {
    const { domain, report, build, builtAt, sample } = readJson<Manifest>(
      path.join(site, folder, "manifest.json"),
    ) as Manifest;
    const { title, description } = report;
    const translations = mapValues(report.translations ?? {}, (phrases) =>
      Object.fromEntries(Object.entries(phrases).filter(([english]) => [title, description].includes(english))),
    );
    return { domain, title, description, build, builtAt, sample, translations };
  });
}

/** Lists the report on the home page, and drops the data files of builds that are long gone. */
export function finishSite(warehouse: Warehouse): void {
  const site = siteOf(warehouse);
  writeAtomically(path.join(site, "reports.json"), JSON.stringify(listReports(site)));
  const recent = buildIds(warehouse).slice(-BUILDS_KEPT_ON_SITE);
  const needed = new Set(recent.flatMap((id) => Object.keys(readBuild(warehouse, id)?.publication?.files ?? {})));
  for (const file of listFiles(warehouse.reportFolder)) {
    if (file.endsWith(".tmp") || (file.startsWith("data/") && !needed.has(file)))
      remove(path.join(warehouse.reportFolder, file));
  }
}

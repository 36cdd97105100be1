import fs from "node:fs";
import path from "node:path";
import { mapValues } from "../../lib/collections";
import { BUILT_IN_PAGES, type Manifest, type ReportListing } from "../../lib/model/manifest";
import { listFiles, listFolder, readJson, remove, replaceFile, writeAtomically } from "../files";
import type { Publication } from "../warehouse/build-record";
import { buildIds, readBuild, type Warehouse } from "../warehouse/warehouse";
import { copyApp, reportShell } from "./app-files";

/** A tab that was opened this many builds ago can still fetch its files. */
const BUILDS_KEPT_ON_SITE = 5;

function siteOf(warehouse: Warehouse): string {
  return path.dirname(warehouse.reportFolder);
}

function writePages(reportFolder: string, { report }: Manifest): void {
  const shell = reportShell(path.dirname(reportFolder));
  for (const page of ["", ...report.pages.map(({ id }) => id), ...BUILT_IN_PAGES]) {
    writeAtomically(path.join(reportFolder, page, "index.html"), shell);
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
  writePages(warehouse.reportFolder, publication.manifest);
}

/** Makes the whole site, with every report in it, work under another path of its host. */
export function moveSite(warehouse: Warehouse, basePath: string): void {
  const site = siteOf(warehouse);
  copyApp(site, basePath);
  for (const { domain } of listReports(site))
    writePages(path.join(site, domain), readJson<Manifest>(path.join(site, domain, "manifest.json")) as Manifest);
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

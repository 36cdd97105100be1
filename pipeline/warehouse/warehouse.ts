import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { Manifest } from "../../lib/model/manifest";
import type { Engine } from "../engines/engine";
import { AssayError } from "../errors";
import { listFolder, readJson } from "../files";
import type { Build } from "./build-record";
import { checkFormat } from "./format";
import { migrated } from "./migrate";

/** Where one domain's data lies under an output folder. */
export interface Warehouse {
  out: string;
  domain: string;
  /** `<out>/warehouse/<domain>` */
  folder: string;
  /** `<out>/site/<domain>` */
  reportFolder: string;
}

export function warehouseOf(out: string, domain: string): Warehouse {
  const root = path.resolve(out);
  return {
    out: root,
    domain,
    folder: path.join(root, "warehouse", domain),
    reportFolder: path.join(root, "site", domain),
  };
}

export function paddedId(id: number): string {
  return String(id).padStart(6, "0");
}

export function recordPath(warehouse: Warehouse, id: number): string {
  return path.join(warehouse.folder, "builds", `${paddedId(id)}.json`);
}

/** Holds a build between the moment that it is complete and the moment after the site shows it. */
export function pendingPath(warehouse: Warehouse): string {
  return path.join(warehouse.folder, "builds", "pending.json");
}

export function scratchFolder(warehouse: Warehouse): string {
  return path.join(warehouse.folder, ".scratch");
}

/** What `assay serve` has published for limited users. It can be deleted at any time. */
export function slicesFolder(warehouse: Warehouse): string {
  return path.join(warehouse.out, "warehouse", ".slices", warehouse.domain);
}

export function manifestPath(warehouse: Warehouse): string {
  return path.join(warehouse.reportFolder, "manifest.json");
}

export function buildIds(warehouse: Warehouse): number[] {
  const names = listFolder(path.join(warehouse.folder, "builds"));
  return names
    .flatMap((name) => name.match(/^(\d+)\.json$/)?.[1] ?? [])
    .map(Number)
    .sort((a, b) => a - b);
}

export function readBuild(warehouse: Warehouse, id: number): Build | undefined {
  return migrated(readJson<Build>(recordPath(warehouse, id)));
}

/** A pending build counts from the moment that the site's manifest is its own: that one rename commits both. */
export function committedPending(warehouse: Warehouse): Build | undefined {
  const pending = migrated(readJson<Build>(pendingPath(warehouse)));
  const shown = pending && readJson<Manifest>(manifestPath(warehouse));
  return shown && shown.build === String(pending.id) && shown.builtAt === pending.builtAt ? pending : undefined;
}

export function currentBuild(warehouse: Warehouse): Build | undefined {
  checkFormat(warehouse.out);
  const pending = committedPending(warehouse);
  const latest = buildIds(warehouse).at(-1);
  return pending ?? (latest === undefined ? undefined : readBuild(warehouse, latest));
}

export function builtDomains(out: string): string[] {
  const folders = listFolder(path.join(out, "warehouse")).filter((name) =>
    fs.existsSync(path.join(out, "warehouse", name, "builds")),
  );
  return folders.filter((name) => currentBuild(warehouseOf(out, name)));
}

export function requireBuild(warehouse: Warehouse): Build {
  const build = currentBuild(warehouse);
  if (build) return build;
  const others = builtDomains(warehouse.out);
  const found = others.length > 0 ? ` It holds: ${others.join(", ")}.` : "";
  throw new AssayError(
    `${warehouse.out} has no build of "${warehouse.domain}".${found} Run "assay build" first, or pass --out.`,
  );
}

export function tableFolder(table: string): string {
  return table.replace(".", "/");
}

/** New files carry their build's number, so that those of a build that never finished can be told apart. */
export function newFileStem(table: string, buildId: number): string {
  return `${tableFolder(table)}/part-${paddedId(buildId)}-${randomUUID().slice(0, 13)}`;
}

/** The build that wrote a file, or 0 for a file that is not part of a table or a site. */
export function buildOfFile(file: string): number {
  return Number(file.match(/\/part-(\d+)-/)?.[1] ?? 0);
}

export async function attachTables(engine: Engine, build: Build): Promise<void> {
  for (const [name, table] of Object.entries(build.tables)) await engine.attach(name, table);
}

/** Every file of the warehouse that a build needs. */
export function filesOf(build: Build): string[] {
  const tableFiles = Object.values(build.tables).flatMap(({ files, savedModel }) =>
    files.map((file) => file.path).concat(savedModel ?? []),
  );
  return [...tableFiles, ...Object.values(build.publication?.files ?? {})];
}

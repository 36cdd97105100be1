import { randomUUID } from "node:crypto";
import path from "node:path";
import { folderStorage } from "../storage/local";
import type { Storage } from "../storage/storage";

/** Where one domain's data lies under an output folder. */
export interface Warehouse {
  out: string;
  domain: string;
  /** All of the output folder. */
  root: Storage;
  /** `warehouse/<domain>`, where the paths of tables start. */
  files: Storage;
  /** `site`, which every domain shares. */
  site: Storage;
}

export function storageOf(out: string): Storage {
  return folderStorage(path.resolve(out));
}

export function warehouseOf(out: string, domain: string): Warehouse {
  const root = storageOf(out);
  return { out: path.resolve(out), domain, root, files: root.within(`warehouse/${domain}`), site: root.within("site") };
}

/** The key of a running build's temporary files. */
export const SCRATCH = ".scratch";

/** The key, from the root, of what `assay serve` has published for limited users. It can be deleted at any time. */
export function slicesKey({ domain }: Warehouse): string {
  return `warehouse/.slices/${domain}`;
}

export function paddedId(id: number): string {
  return String(id).padStart(6, "0");
}

export function tableFolder(table: string): string {
  return table.replace(".", "/");
}

/** New files carry their build's number, so that those of a build that never finished can be told apart. */
export function newFileKey(table: string, buildId: number, extension: string): string {
  return `${tableFolder(table)}/part-${paddedId(buildId)}-${randomUUID().slice(0, 13)}${extension}`;
}

/** The build that wrote a file, or 0 for a file that is not part of a table or a site. */
export function buildOfFile(file: string): number {
  return Number(file.match(/\/part-(\d+)-/)?.[1] ?? 0);
}

/** Moves a file or a folder to `damaged/`, where nothing ever deletes it. `key` starts from the root. */
export async function setAside(root: Storage, key: string): Promise<void> {
  const target = `damaged/${new Date().toISOString().replaceAll(":", "")}/${key}`;
  await root.move(key, target);
}

import path from "node:path";
import { cutOf } from "../access/rule";
import type { Slice } from "../access/slice";
import { mayOpen, type User } from "../access/users";
import { fingerprint, listFolder, readJson } from "../files";
import { VERSION } from "../package";
import { readManifest } from "../site/site";
import { runTask } from "../tasks/run-task";
import { paddedId, slicesKey, type Warehouse } from "../warehouse/warehouse";
import { takeTurns } from "./turns";

export interface OpenSlice extends Slice {
  folder: string;
}

const publishing = new Map<string, Promise<void>>();
const inTurn = takeTurns(2);

function ruleFolder(warehouse: Warehouse, { where }: User): string {
  return path.join(warehouse.out, slicesKey(warehouse), fingerprint(VERSION, where.toSorted()));
}

function readSlice(folder: string): OpenSlice | undefined {
  const slice = readJson<Slice>(path.join(folder, "slice.json"));
  return slice && { ...slice, folder };
}

/** Whether a report exists for a user: it is theirs to open, and their rule leaves something of it. */
export async function isVisible(warehouse: Warehouse, user: User | undefined): Promise<boolean> {
  if (!mayOpen(user, warehouse.domain)) return false;
  const manifest = user?.where.length ? await readManifest(warehouse.site, warehouse.domain) : undefined;
  return !user?.where.length || (manifest !== undefined && cutOf(manifest, user.where, String) !== undefined);
}

/** The current build's slice for a user's rule. The first to ask for it has it published. */
export async function currentSlice(warehouse: Warehouse, user: User): Promise<OpenSlice> {
  const { out, site, domain } = warehouse;
  const build = Number((await readManifest(site, domain))?.build);
  const folder = path.join(ruleFolder(warehouse, user), paddedId(build));
  const ready = readSlice(folder);
  if (ready) return ready;
  const started =
    publishing.get(folder) ??
    inTurn(() => runTask("slice", { out, domain, build, where: user.where, folder })).finally(() =>
      publishing.delete(folder),
    );
  publishing.set(folder, started);
  await started;
  return readSlice(folder) as OpenSlice;
}

/** A data file of any recent slice for the user's rule, so that an open tab outlives a publish. */
export function sliceFile(warehouse: Warehouse, user: User, sitePath: string): string | undefined {
  const folder = ruleFolder(warehouse, user);
  for (const name of listFolder(folder)
    .filter((entry) => /^\d+$/.test(entry))
    .reverse()) {
    const { files = {} } = readSlice(path.join(folder, name)) ?? {};
    if (Object.hasOwn(files, sitePath)) return path.join(folder, name, files[sitePath] as string);
  }
  return undefined;
}

import path from "node:path";
import pLimit from "p-limit";
import { cutOf } from "../access/rule";
import type { Slice } from "../access/slice";
import { mayOpen, type User } from "../access/users";
import { fingerprint, listFolder, readJson } from "../files";
import { VERSION } from "../package";
import { manifestKey, readManifest } from "../site/site";
import { runTask } from "../tasks/run-task";
import type { Publication } from "../warehouse/build-record";
import { FORMAT_VERSION } from "../warehouse/format";
import { requireBuild } from "../warehouse/records";
import { paddedId, slicesKey, type Warehouse } from "../warehouse/warehouse";

export interface OpenSlice extends Slice {
  folder: string;
}

const publishing = new Map<string, Promise<void>>();
const inTurn = pLimit(2);

function ruleFolder(warehouse: Warehouse, { where }: User): string {
  return path.join(
    warehouse.root.localFolder,
    slicesKey(warehouse),
    fingerprint(VERSION, FORMAT_VERSION, where.toSorted()),
  );
}

function readSlice(folder: string): OpenSlice | undefined {
  const slice = readJson<Slice>(path.join(folder, "slice.json"));
  return slice && { ...slice, folder };
}

interface Published extends Pick<Publication, "manifest" | "scopes"> {
  /** The manifest's file. Any other content is another publication. */
  content: Buffer;
  /** By rule, whether it leaves something of the report. */
  visibleTo: Map<string, boolean>;
}

/**
 * By a report's folder. Its manifest and its build's record are too large to parse for every
 * request.
 */
const publications = new Map<string, Published>();

async function publicationOf(warehouse: Warehouse): Promise<Published | undefined> {
  const { site, domain } = warehouse;
  const folder = site.describe(domain);
  const content = await site.read(manifestKey(domain));
  const known = publications.get(folder);
  if (content && known?.content.equals(content)) return known;
  const manifest = await readManifest(site, domain);
  if (!content || !manifest) return undefined;
  const scopes = (await requireBuild(warehouse)).publication?.scopes;
  publications.set(folder, { manifest, scopes, content, visibleTo: new Map() });
  return publications.get(folder);
}

/**
 * Whether a report exists for a user: it is theirs to open, and their rule leaves something of it.
 */
export async function isVisible(warehouse: Warehouse, user: User | undefined): Promise<boolean> {
  if (!mayOpen(user, warehouse.domain)) return false;
  if (!user?.where.length) return true;
  const publication = await publicationOf(warehouse);
  if (!publication) return false;
  const rule = JSON.stringify(user.where);
  const visible = publication.visibleTo.get(rule) ?? cutOf(publication, user.where) !== undefined;
  publication.visibleTo.set(rule, visible);
  return visible;
}

/** The current build's slice for a user's rule. The first to ask for it has it published. */
export async function currentSlice(warehouse: Warehouse, user: User): Promise<OpenSlice> {
  const { out, domain } = warehouse;
  const manifest = (await publicationOf(warehouse))?.manifest;
  const build = Number(manifest?.build);
  // A bucket's slices are on this machine, and outlive a warehouse that is deleted and numbered
  // anew.
  const folder = path.join(
    ruleFolder(warehouse, user),
    `${Date.parse(manifest?.builtAt ?? "")}${paddedId(build)}`,
  );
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

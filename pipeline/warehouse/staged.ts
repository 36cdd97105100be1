import path from "node:path";
import { readJson, remove, writeAtomically } from "../files";
import type { Settings } from "../sources/settings";
import type { Build } from "./build-record";
import { migrated } from "./migrate";
import { currentBuild, type Warehouse } from "./warehouse";

export const STAGES = ["bronze", "silver", "gold", "publish"] as const;
export type Stage = (typeof STAGES)[number];

/** A build that is run one stage at a time, between two of them. No reader sees it. */
export interface Staged {
  done: Stage;
  draft: Build;
  settings: Settings;
  asOf?: string;
  notices: string[];
}

function stagedPath(warehouse: Warehouse): string {
  return path.join(warehouse.folder, "builds", "staged.json");
}

/** Undefined too when another build has been published since it was begun. */
export function readStaged(warehouse: Warehouse): Staged | undefined {
  const staged = readJson<Staged>(stagedPath(warehouse));
  return staged?.draft.id === (currentBuild(warehouse)?.id ?? 0) + 1
    ? { ...staged, draft: migrated(staged.draft) }
    : undefined;
}

export function writeStaged(warehouse: Warehouse, staged: Staged | undefined): void {
  if (staged) writeAtomically(stagedPath(warehouse), JSON.stringify(staged));
  else remove(stagedPath(warehouse));
}

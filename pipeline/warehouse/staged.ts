import type { Settings } from "../domain/settings";
import { sealedJson, unsealJson } from "../storage/seal";
import type { Build } from "./build-record";
import { migrated } from "./migrate";
import { currentBuild } from "./records";
import type { Warehouse } from "./warehouse";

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

const STAGED = "builds/staged.json";

/** Undefined too when it is damaged, or another build has been published since it was begun. */
export async function readStaged(warehouse: Warehouse): Promise<Staged | undefined> {
  const staged = unsealJson<Staged>(await warehouse.files.read(STAGED));
  if (!staged) return undefined;
  const next = ((await currentBuild(warehouse))?.id ?? 0) + 1;
  return staged.draft.id === next ? { ...staged, draft: migrated(staged.draft) } : undefined;
}

export function writeStaged({ files }: Warehouse, staged: Staged | undefined): Promise<void> {
  return staged ? files.write(STAGED, sealedJson(staged)) : files.remove(STAGED);
}

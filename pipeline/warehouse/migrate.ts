import type { Batch, Build } from "./build-record";

/** Format 1 kept what reading had decided as two lists of sentences, which may quote values. */
type BatchOfFormat1 = Batch & { detected?: string[]; doubts?: string[] };

/** A build record of any released format, as this one has it. The stored record stays as it was written. */
export function migrated<Record extends Build | undefined>(build: Record): Record {
  const removed = Object.values(build?.removedSources ?? {}).map(({ state }) => state);
  for (const state of [...Object.values(build?.sources ?? {}), ...removed]) {
    state.batches = state.batches.map(({ detected, doubts = [], ...batch }: BatchOfFormat1) => {
      if (!detected) return batch;
      const decisions = [
        ...detected.map((detail) => ({ text: "", detail })),
        ...doubts.map((detail) => ({ text: "", detail, isDoubt: true })),
      ];
      return { ...batch, decisions };
    });
  }
  return build;
}

import { mapValues } from "../../lib/collections";
import type { Batch, SourceState } from "../batches/batch";
import type { Build } from "./build-record";

interface EarlierBatch extends Batch {
  /** Format 1 kept what reading had decided as two lists of sentences, which may quote values. */
  detected?: string[];
  doubts?: string[];
  /** What formats 1 and 2 called `compacted`. */
  folded?: number[];
}

function migratedBatch({ detected, doubts = [], folded, ...batch }: EarlierBatch): Batch {
  const told = detected && [
    ...detected.map((detail) => ({ text: "", detail })),
    ...doubts.map((detail) => ({ text: "", detail, isDoubt: true })),
  ];
  return { ...batch, ...(told && { decisions: told }), ...(folded && { compacted: folded }) };
}

function migratedState(state: SourceState): SourceState {
  return { ...state, batches: state.batches.map(migratedBatch) };
}

/** A build record of any earlier format, as this one has it. The stored record stays as it was written. */
export function migrated(build: Build): Build {
  const { sources, removedSources = {} } = build;
  return {
    ...build,
    sources: mapValues(sources, migratedState),
    removedSources: mapValues(removedSources, (removed) => ({ ...removed, state: migratedState(removed.state) })),
  };
}

import { addTallies, negated } from "../tables/tally";
import { type Batch, loadedTally, type SourceState } from "./batch";

/**
 * The batches that no longer count: a later one is the same bytes read anew or, with `replaces`,
 * any later version.
 */
export function retiredBatches({ batches }: SourceState, replaces: boolean): Batch[] {
  const nextVersions = new Map<string, Batch>();
  const corrected = new Set<string>();
  const retired: Batch[] = [];
  for (const batch of batches.toReversed()) {
    const next = nextVersions.get(batch.file);
    if (corrected.has(batch.file) || (next && (replaces || next.hash === batch.hash)))
      retired.push(batch);
    if (batch.corrects) corrected.add(batch.file);
    if (!batch.isIncrement) nextVersions.set(batch.file, batch);
  }
  return retired.reverse();
}

/** All batches but those whose bytes were read anew. */
export function countedBatches(state: SourceState): Batch[] {
  const readAgain = new Set(retiredBatches(state, false));
  return state.batches.filter((batch) => !readAgain.has(batch));
}

export function latestOfEachFile({ batches }: SourceState): Batch[] {
  return [...new Map(batches.map((batch) => [batch.file, batch])).values()];
}

/**
 * A source as people are told of it. A file that was read again, after a setting changed, is still
 * one file to them.
 */
export function countedOnce(state: SourceState): Pick<SourceState, "batches" | "outcomes"> {
  const readAgain = retiredBatches(state, false);
  const superseded = addTallies(
    state.outcomes.superseded,
    negated(loadedTally({ batches: readAgain })),
  );
  return {
    batches: countedBatches(state),
    outcomes: { ...state.outcomes, superseded },
  };
}

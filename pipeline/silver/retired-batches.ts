import { groupBy } from "../../lib/collections";
import type { Batch, SourceState } from "../warehouse/build-record";

/** The batches that no longer count: a later one is the same bytes read anew or, with `replaces`, any later version. */
export function retiredBatches({ batches }: SourceState, replaces: boolean): Batch[] {
  return [...groupBy(batches, ({ file }) => file).values()].flatMap((versions) =>
    versions.filter((batch, index) => {
      const next = versions.slice(index + 1).find(({ isIncrement }) => !isIncrement);
      return next && (replaces || next.hash === batch.hash);
    }),
  );
}

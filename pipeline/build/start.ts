import { today } from "../../lib/calendar";
import type { Sources } from "../batches/batch";
import { arrivedBatches } from "../batches/plan";
import { UsageError } from "../errors";
import { type Build, tablesIn } from "../warehouse/build-record";

export interface StartOptions {
  sample: boolean;
  asOf?: string;
  fullRefresh?: boolean;
}

/** The next build before any work: what carries over from the last one, under a new number. */
export function startBuild(
  last: Build | undefined,
  { sample, asOf, fullRefresh }: StartOptions,
): Build {
  if (last && !last.sample && sample && !fullRefresh) {
    throw new UsageError(
      "This warehouse holds your own data, and sample data is never mixed into it. Pass --data DIR, " +
        "or another --out, or --full-refresh to replace it with the sample.",
    );
  }
  const isSameKind = last?.sample === sample;
  const base = isSameKind && !fullRefresh ? last : undefined;
  if (base && asOf && asOf < base.asOf) {
    throw new UsageError(
      `--as-of ${asOf} is earlier than the last load, as of ${base.asOf}; history only moves forward. ` +
        "Use that date or a later one, or start again with --full-refresh.",
    );
  }
  const id = (last?.id ?? 0) + 1;
  return {
    id,
    builtAt: new Date().toISOString(),
    asOf: asOf ?? base?.asOf ?? today(),
    sample,
    action: last && !base ? "full refresh" : "load",
    // Surrogate keys outlive a full refresh, because other systems may have stored them.
    tables: base?.tables ?? tablesIn(isSameKind ? last.tables : {}, "keys"),
    sources: base?.sources ?? {},
    removedSources: base?.removedSources,
    checks: base?.checks ?? [],
    publication: base?.publication,
    checksums: last?.checksums,
    hasUtcTimestamps: last?.hasUtcTimestamps,
    keysSince: isSameKind ? last.keysSince : id,
  };
}

/**
 * Without --as-of, new rows are as of today. With none, the date stays, so that the same files
 * change nothing.
 */
export function advancedAsOf(asOf: string, sources: Sources): string {
  const hasNewRows = Object.values(sources).some((state) => arrivedBatches(state).length > 0);
  return hasNewRows && today() > asOf ? today() : asOf;
}

import { today } from "../../lib/calendar";
import { UsageError } from "../errors";
import type { Build } from "../warehouse/build-record";

export interface DraftOptions {
  sample: boolean;
  asOf?: string;
  fullRefresh?: boolean;
}

/** The next build before any work: a copy of the last one, or empty when nothing of it may carry over. */
export function startDraft(last: Build | undefined, { sample, asOf, fullRefresh }: DraftOptions): Build {
  if (last && !last.sample && sample && !fullRefresh) {
    throw new UsageError(
      "This warehouse holds your own data, and sample data is never mixed into it. Pass --data DIR, " +
        "or another --out, or --full-refresh to replace it with the sample.",
    );
  }
  const isSameKind = last?.sample === sample;
  const base = isSameKind && !fullRefresh ? structuredClone(last) : undefined;
  if (base && asOf && asOf < base.asOf) {
    throw new UsageError(
      `--as-of ${asOf} is earlier than the last load, as of ${base.asOf}; history only moves forward. ` +
        "Use that date or a later one, or start again with --full-refresh.",
    );
  }
  // Surrogate keys outlive a full refresh, because other systems may have stored them.
  const keys = Object.entries(isSameKind ? last.tables : {}).filter(([name]) => name.startsWith("keys."));
  return {
    id: (last?.id ?? 0) + 1,
    builtAt: new Date().toISOString(),
    asOf: asOf ?? base?.asOf ?? today(),
    sample,
    action: last && !base ? "full refresh" : "load",
    tables: base?.tables ?? Object.fromEntries(keys),
    sources: base?.sources ?? {},
    removedSources: base?.removedSources,
    checks: base?.checks ?? [],
    publication: base?.publication,
    keysSince: isSameKind ? last.keysSince : (last?.id ?? 0) + 1,
  };
}

/** Without --as-of, new rows are as of today. With none, the date stays, so that the same files change nothing. */
export function advanceAsOf(draft: Build): void {
  const hasNewRows = Object.values(draft.sources).some(({ batches, mergedThrough }) =>
    batches.some(({ id }) => id > mergedThrough),
  );
  if (hasNewRows && today() > draft.asOf) draft.asOf = today();
}

import { type ReactNode, useMemo } from "react";
import { addDays, addMonths, periodOf } from "../../lib/calendar";
import { entry } from "../../lib/collections";
import type { Manifest } from "../../lib/model/manifest";
import type { Visual } from "../../lib/model/report";
import { visualQueries } from "../../lib/pages/asking";
import { bytesFor } from "../../lib/query/cost";
import type { View } from "../../lib/view";
import { t } from "../../lib/words/words";
import { ReportContext, useReport } from "../state/report-context";
import { Dialog } from "../ui/dialog";
import { VisualPanel } from "../visuals/visual-panel";

/** Listing rows means downloading them, and no one reads millions. */
const MOST_BYTES = 8_000_000;

function rowsVisual({ report }: Manifest, fact: string, origin: Visual | undefined): Visual {
  const { rows } = entry(report.facts, fact);
  const by = rows.filter((name) => name in report.dimensions);
  const measures = rows.filter((name) => name in report.measures);
  return {
    id: "rows",
    type: "table",
    title: t("Rows"),
    measures,
    by,
    filters: origin?.filters,
    dates: origin?.dates,
    sort: by.includes("day") ? "-day" : undefined,
    width: 12,
  };
}

/**
 * The first date from which the selection's rows are few enough to fetch; undefined if they all
 * are.
 */
function affordableFrom(
  manifest: Manifest,
  visual: Visual,
  view: View,
  fact: string,
): string | undefined {
  const dates = manifest.dates[fact];
  const cost = (from: string | undefined): number =>
    bytesFor(
      manifest,
      visualQueries(manifest, visual, { ...view, selection: { ...view.selection, from } }).slice(
        0,
        1,
      ),
    );
  if (!dates || cost(view.selection.from) <= MOST_BYTES) return undefined;
  let from = `${periodOf(view.selection.from ?? dates.from, "month")}-01`;
  while (cost(from) > MOST_BYTES && addDays(addMonths(from, 1), -1) < dates.to)
    from = addMonths(from, 1);
  return from;
}

/** The rows of a fact behind the present selection. */
export default function RowsDialog({
  fact,
  origin,
  onClose,
}: {
  fact: string;
  origin?: Visual;
  onClose(): void;
}): ReactNode {
  const state = useReport();
  const { manifest, view, format } = state;
  const visual = useMemo(() => rowsVisual(manifest, fact, origin), [manifest, fact, origin]);
  const from = useMemo(
    () => affordableFrom(manifest, visual, view, fact),
    [manifest, visual, view, fact],
  );
  const narrowed = useMemo(
    () => (from ? { ...state, view: { ...view, selection: { ...view.selection, from } } } : state),
    [state, view, from],
  );
  return (
    <Dialog title={t("The rows behind the figures")} width="max-w-7xl" onClose={onClose}>
      {from && (
        <p className="mb-3 rounded-xl bg-warn-soft px-4 py-3 text-warn">
          {t(
            "This selection has too many rows to fetch. Only those from {date} on are listed and exported; choose dates to see others.",
            { date: format.member(from, "day") },
          )}
        </p>
      )}
      <ReportContext value={narrowed}>
        <VisualPanel visual={visual} height="58dvh" />
      </ReportContext>
    </Dialog>
  );
}

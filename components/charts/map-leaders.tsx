import type { ReactNode } from "react";
import { groupBy } from "../../lib/collections";
import { labelOf, type Visual } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";
import type { Value } from "../../lib/selection";
import { t } from "../../lib/words/words";
import { useReport } from "../state/report-context";
import { dimensionOf } from "./marks";

const MOST_NAMED = 4;

/** Place -> the member that leads there. The rows come largest first. */
export function leadersOf(visual: Visual, rows: Row[] = []): Map<Value, Value> {
  return new Map(
    rows.toReversed().map((row) => [row[dimensionOf(visual)] ?? null, row[visual.leader?.of ?? ""] ?? null]),
  );
}

/** "Top payment type: card in 25 of 27; cash in AP, RR" */
export function LeaderSummary({ visual, leaders }: { visual: Visual; leaders: Map<Value, Value> }): ReactNode {
  const { report, format } = useReport();
  const of = visual.leader?.of;
  if (!of) return null;
  const groups = [...groupBy([...leaders], ([, leader]) => format.member(leader, of))].sort(
    ([, a], [, b]) => b.length - a.length,
  );
  const parts = groups.map(([leader, places]) => {
    const names = places.map(([place]) => format.member(place, dimensionOf(visual))).sort();
    const where =
      names.length > MOST_NAMED
        ? t("{part} of {whole}", { part: names.length, whole: leaders.size })
        : names.join(", ");
    return t("{leader} in {where}", { leader, where });
  });
  return (
    <p className="truncate text-xs text-muted" title={parts.join("; ")}>
      {t("Top {dimension}", { dimension: labelOf(report, of).toLowerCase() })}:{" "}
      <span className="text-ink">{parts.join("; ")}</span>
    </p>
  );
}

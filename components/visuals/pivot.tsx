import type { ReactNode } from "react";
import { type PivotLine, pivotLines } from "../../lib/analysis/pivot";
import { entry } from "../../lib/collections";
import type { GridColumn } from "../../lib/export/grid";
import { labelOf } from "../../lib/model/report";
import { MOST_PIVOT_CELLS, pivotBody } from "../../lib/query/pivot-queries";
import { ROW_COUNT } from "../../lib/query/query";
import { isCumulative } from "../../lib/query/visual-queries";
import { narrow, type Value } from "../../lib/selection";
import { t } from "../../lib/words/words";
import { inMemberOrder } from "../charts/marks";
import { Skeleton } from "../state/busy";
import { useReport } from "../state/report-context";
import { useAnswers } from "../state/use-answers";
import { Failure, Message } from "../ui/messages";
import type { VisualProps } from "./visual-props";

const MOST_COLUMNS = 100;

export default function Pivot({ visual, results, ownGrid }: VisualProps): ReactNode {
  const { manifest, report, format, view, store } = useReport();
  const { by, across, measures, share } = visual;
  const total = results?.slice(0, across ? 2 : 1) ?? [];
  const ranked = results?.[total.length];
  const top = ranked?.map((row) => row[by[0] ?? ""] ?? null);
  const { body, others } = pivotBody(visual, narrow(view.selection, visual.filters), top);
  const hasOthers = Number(ranked?.[0]?.[ROW_COUNT]) > (top?.length ?? 0);
  const { results: answers, error } = useAnswers(results ? [...body, ...(hasOthers ? others : [])] : []);
  if (ownGrid) ownGrid.current = undefined;
  if (error) return <Failure title={t("These figures could not be computed.")} detail={error} retry={store.retry} />;
  if (!results || !answers) return <Skeleton />;

  const members = across ? inMemberOrder(manifest, across, total[1]?.map((row) => row[across] ?? null) ?? []) : [];
  // Part of a pivot would have rows missing under whole subtotals, so it is all or nothing.
  if (members.length > MOST_COLUMNS || answers.some(([row]) => Number(row?.[ROW_COUNT]) > MOST_PIVOT_CELLS)) {
    return (
      <Message>
        {t("This pivot is too large to show. Filter it, choose a top N, or use fewer rows and columns.")}
      </Message>
    );
  }
  const order = (depth: number, values: Value[]): Value[] =>
    depth === 0 && top
      ? top.filter((value) => values.includes(value))
      : inMemberOrder(manifest, by[depth] ?? "", values);
  const lines = pivotLines(
    visual,
    { body: answers.slice(0, body.length), others: answers.slice(body.length), total },
    order,
  );
  const columns = [...members, undefined].flatMap((member) =>
    measures.map((name) => {
      const measure = entry(report.measures, name);
      // A share of an average means nothing, so those stay as they are.
      const whole = share && isCumulative(measure) ? Number(total[0]?.[0]?.[name]) : undefined;
      const heading = [
        across && (member === undefined ? t("Total") : format.member(member, across)),
        (!across || measures.length > 1) && measure.label,
      ]
        .filter(Boolean)
        .join(" · ");
      const figureOf = ({ cells }: PivotLine): string | null => {
        const value = cells.get(member)?.[name] ?? null;
        return whole === undefined || value === null ? value : whole === 0 ? null : String(Number(value) / whole);
      };
      return {
        key: JSON.stringify([member === undefined, member, name]),
        heading,
        figureOf,
        isTotal: member === undefined,
        style: whole === undefined ? measure.format : ("percent" as const),
      };
    }),
  );
  const textsOf = ({ kind, path }: PivotLine): string[] =>
    kind === "members"
      ? path.map((member, depth) => format.member(member, by[depth] ?? ""))
      : [kind === "total" ? t("Total") : t("Others")];
  const levels = by.length > 0 ? by.map((name) => labelOf(report, name)) : [t("Total")];
  if (ownGrid) {
    ownGrid.current = {
      columns: [
        ...levels.map((label): GridColumn => ({ label, kind: "text" })),
        ...columns.map(({ heading, style }) => ({ label: heading, kind: style })),
      ],
      rows: lines.map((line) => [
        ...levels.map((_, depth) => textsOf(line)[depth] ?? t("Total")),
        ...columns.map(({ figureOf }) => figureOf(line)),
      ]),
    };
  }
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard.
    <div className="h-full overflow-auto" tabIndex={0}>
      <table className="w-full text-[13px] whitespace-nowrap">
        <thead className="sticky top-0 z-10 bg-surface text-xs text-muted shadow-[inset_0_-1px_var(--line)]">
          <tr>
            <th scope="col" className="sticky left-0 h-8 bg-surface px-2 text-left font-medium">
              {levels.join(" › ")}
            </th>
            {columns.map(({ key, heading }) => (
              <th key={key} scope="col" className="px-2 text-right font-medium">
                {heading}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {lines.map((line) => (
            <tr
              key={JSON.stringify([line.kind, line.path])}
              data-member={textsOf(line).join(" › ")}
              className={`h-8 bg-surface ${line.kind === "total" ? "sticky bottom-0 font-semibold shadow-[inset_0_1px_var(--line)]" : "border-t border-raised"} ${line.kind === "members" && line.path.length < by.length ? "font-semibold" : ""}`}
            >
              <th
                scope="row"
                className="sticky left-0 max-w-40 truncate bg-inherit px-2 text-left font-[inherit] sm:max-w-80"
                style={{ paddingLeft: 8 + 18 * Math.max(0, line.path.length - 1) }}
              >
                {textsOf(line).at(-1)}
              </th>
              {columns.map(({ key, figureOf, style, isTotal }) => (
                <td key={key} className={`px-2 text-right ${isTotal && across ? "font-semibold" : ""}`}>
                  {figureOf(line) !== null && (
                    <data value={figureOf(line) ?? ""}>{format.exact(figureOf(line), style)}</data>
                  )}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

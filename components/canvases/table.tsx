import { ArrowDown, ArrowUp } from "lucide-react";
import { type CSSProperties, type ReactNode, useRef } from "react";
import { sum } from "../../lib/collections";
import { type TrendPoint, trendOf } from "../../lib/grids/trend";
import type { Row } from "../../lib/model/query";
import { labelOf, type Visual } from "../../lib/model/report";
import { trendQuery, trendRows } from "../../lib/query/trend-queries";
import { chosenSort } from "../../lib/query/visual-options";
import { withFilter } from "../../lib/selection";
import { styled } from "../../lib/visuals/cell-styles";
import { planTable, type Table, type TableGrid } from "../../lib/visuals/table";
import { t } from "../../lib/words/words";
import { PageLink } from "../frame/page-link";
import { type ReportState, useReport } from "../state/report-context";
import { useAnswers } from "../state/use-answers";
import { Figure } from "../ui/figure";
import { MemberButton } from "../visuals/member-button";
import { QueryFailure } from "../visuals/query-failure";
import { StyledCell } from "../visuals/styled-cell";
import type { VisualProps } from "../visuals/visual-props";
import { MAX_SCROLLED_ROWS, ROW_HEIGHT, useRowWindow } from "./use-row-window";

/** A sparkline takes the room of about this many characters. */
const SPARKLINE_WIDTH = 14;

function ColumnHeader({ visual, name }: { visual: Visual; name: string }): ReactNode {
  const { report, view, setOption } = useReport();
  const sort = chosenSort(view, visual);
  const measure = report.measures[name];
  const direction = sort === name ? "ascending" : sort === `-${name}` ? "descending" : undefined;
  const next = direction === "ascending" || (!direction && measure) ? `-${name}` : name;
  const Arrow = direction === "ascending" ? ArrowUp : ArrowDown;
  return (
    <th
      scope="col"
      aria-sort={direction}
      title={measure?.description}
      className={`p-0 font-medium ${visual.by.indexOf(name) > 0 ? "max-sm:hidden" : ""}`}
    >
      <button
        type="button"
        className={`flex h-7 w-full items-center gap-1 px-2 -outline-offset-2 hover:text-ink ${measure ? "flex-row-reverse" : ""} ${direction ? "text-ink" : ""}`}
        onClick={() => setOption(visual, "sort", next === visual.sort ? undefined : next)}
      >
        <span className="truncate">{labelOf(report, name)}</span>
        {direction && <Arrow className="size-3.5 shrink-0" />}
      </button>
    </th>
  );
}

/** A phone has no room for them side by side, so there the first cell holds them all. */
function MemberCells({ visual, row }: { visual: Visual; row: Row | undefined }): ReactNode {
  const { report, format, view } = useReport();
  const drill = report.pages.find((page) => visual.by.includes(page.for ?? ""));
  const member =
    drill?.for &&
    row &&
    withFilter(view.selection, drill.for, { include: [row[drill.for] ?? null], exclude: [] });
  const texts = visual.by.map((name) => row && format.member(row[name] ?? null, name));
  return visual.by.map((name, position) => (
    <td
      key={name}
      title={texts[position]}
      data-rest={position === 0 ? texts.slice(1).join(" · ") : undefined}
      className={`truncate px-2 normal-nums ${position === 0 ? "py-0 font-medium leading-4 after:block after:truncate after:text-[11px] after:font-normal after:text-muted max-sm:after:content-[attr(data-rest)] sm:after:hidden" : "text-muted max-sm:hidden"}`}
    >
      {position === 0 && member ? (
        <PageLink
          page={drill.id}
          selection={member}
          className="py-2 text-accent -outline-offset-2 hover:underline"
        >
          {texts[position]}
        </PageLink>
      ) : position === 0 && row && visual.id !== "rows" ? (
        <MemberButton
          members={Object.fromEntries(visual.by.map((one) => [one, row[one] ?? null]))}
          className="-mx-1 max-w-full truncate align-top hover:underline sm:py-1"
        >
          {texts[position]}
        </MemberButton>
      ) : (
        texts[position]
      )}
    </td>
  ));
}

interface MeasureCellsProps {
  visual: Table;
  row: Row | undefined;
  /** Both are absent for the total. */
  scales?: TableGrid["scales"];
  trendAt?(measure: string): TrendPoint[];
}

function MeasureCells({ visual, row, scales, trendAt }: MeasureCellsProps): ReactNode {
  return visual.measures.map((name) => {
    const style = visual.cells?.[name];
    const trend = style === "sparkline" ? trendAt?.(name) : undefined;
    return (
      <StyledCell
        key={name}
        measure={name}
        style={style}
        value={row?.[name]}
        scale={scales?.[name]}
        trend={trend}
      >
        {row && <Figure measure={name} value={row[name]} />}
      </StyledCell>
    );
  });
}

/** About how many characters a column needs. */
function widthOf(
  { report, format }: ReportState,
  { cells }: Table,
  name: string,
  rows: Row[],
): number {
  const isMeasure = name in report.measures;
  const longest = Math.max(
    ...rows.map((row) =>
      isMeasure
        ? Number(row[name]).toFixed(2).length * 1.3 + 3
        : format.member(row[name] ?? null, name).length * (name === "day" ? 1.25 : 1),
    ),
  );
  return (
    Math.min(Math.max(longest, labelOf(report, name).length + 3, 9), 80) +
    3 +
    (cells?.[name] === "sparkline" ? SPARKLINE_WIDTH : 0)
  );
}

export default function DataTable({ visual, grid }: VisualProps<TableGrid, Table>): ReactNode {
  const state = useReport();
  const { manifest, format, view, store } = state;
  const query = grid?.query ?? planTable(manifest, visual, view).page;
  const { scroller, total, visible, pages, spaceAbove, spaceBelow, error } = useRowWindow(
    query,
    grid?.firstPage,
  );
  const trends = pages.map((rows) =>
    trendQuery(manifest, query, styled(visual, "sparkline"), rows),
  );
  useAnswers(trends.filter((trend) => trend !== undefined));
  const trendOfRow = (row: Row | undefined, measure: string): TrendPoint[] => {
    const trend = row && trends[pages.findIndex((rows) => rows.includes(row))];
    const members = visual.by.map((name) => row?.[name] ?? null);
    return trend
      ? trendOf(state, trend, measure, trendRows(trend, store.answerOf(trend), members))
      : [];
  };
  const columns = [...visual.by, ...visual.measures];
  // Measured once, so that columns stay where they are when the selection changes.
  const widths = useRef<Record<string, number>>(undefined);
  if (grid?.firstPage.length) {
    const rows = [...grid.firstPage, grid.total ?? {}];
    widths.current ??= Object.fromEntries(
      columns.map((name) => [name, widthOf(state, visual, name, rows)]),
    );
  }
  const extra = 0.75 * styled(visual, "sparkline").length;
  if (error) return <QueryFailure error={error} />;
  return (
    <div ref={scroller} className="more-to-the-right h-full overflow-auto [overflow-anchor:none]">
      <table
        aria-rowcount={total + 2}
        className="w-full min-w-[calc(var(--narrow)*8rem)] table-fixed text-[13px] sm:min-w-[calc(var(--wide)*7.75rem)]"
        style={
          {
            "--narrow": visual.measures.length + 1,
            "--wide": columns.length + extra,
          } as CSSProperties
        }
      >
        <colgroup className="max-sm:hidden">
          {columns.map((name) => (
            <col
              key={name}
              style={{
                width:
                  widths.current &&
                  `${(100 * (widths.current[name] ?? 0)) / sum(Object.values(widths.current))}%`,
              }}
            />
          ))}
        </colgroup>
        <thead className="sticky top-0 bg-surface text-xs text-muted shadow-[inset_0_-1px_var(--line)]">
          <tr aria-rowindex={1}>
            {columns.map((name) => (
              <ColumnHeader key={name} visual={visual} name={name} />
            ))}
          </tr>
        </thead>
        <tbody>
          {spaceAbove > 0 && <tr style={{ height: spaceAbove }} />}
          {visible.map(({ index, row }) => (
            <tr
              key={index}
              aria-rowindex={index + 2}
              className="shadow-[inset_0_-1px_var(--raised)] hover:bg-raised"
              style={{ height: ROW_HEIGHT }}
            >
              <MemberCells visual={visual} row={row} />
              <MeasureCells
                visual={visual}
                row={row}
                scales={grid?.scales}
                trendAt={(name) => trendOfRow(row, name)}
              />
            </tr>
          ))}
          {spaceBelow > 0 && <tr style={{ height: spaceBelow }} />}
        </tbody>
        <tfoot className="sticky bottom-0 bg-surface font-semibold shadow-[inset_0_1px_var(--line)]">
          <tr aria-rowindex={total + 2} className="h-7">
            <th
              scope="row"
              className="px-2 text-left font-semibold whitespace-nowrap max-sm:truncate"
            >
              {visual.total !== false && `${t("Total")} · `}
              <span className="font-normal text-muted">
                {total === 1
                  ? t("1 row")
                  : t("{count} rows", { count: format.exact(total, "integer") })}
                {total > MAX_SCROLLED_ROWS &&
                  t(", the first {count} listed", {
                    count: format.exact(MAX_SCROLLED_ROWS, "integer"),
                  })}
              </span>
            </th>
            {visual.by.slice(1).map((name) => (
              <td key={name} className="max-sm:hidden" />
            ))}
            <MeasureCells visual={visual} row={grid?.total} />
          </tr>
        </tfoot>
      </table>
    </div>
  );
}

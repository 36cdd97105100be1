import type { ReactNode } from "react";
import { entry } from "../../lib/collections";
import { labelOf } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";
import { chosenMeasure } from "../../lib/query/visual-options";
import { admits, filterOn, type Value } from "../../lib/selection";
import { inMemberOrder, numberOf } from "../charts/marks";
import { useReport } from "../state/report-context";
import { seriesColor, tint, useTheme } from "../state/use-theme";
import { MemberButton } from "./member-button";
import type { VisualProps } from "./visual-props";

/** The darkest shade that the page's ink can still be read on. */
const STRONGEST = 0.5;

export default function Matrix({ visual, results }: VisualProps): ReactNode {
  const { manifest, report, format, view } = useReport();
  const theme = useTheme();
  const [down = "", across = ""] = visual.by;
  const [cells = [], totals = []] = results ?? [];
  const name = chosenMeasure(view, visual);
  const measure = entry(report.measures, name);
  const style = visual.share ? "percent" : measure.format;

  const valuesOf = (rows: Row[], dimension: string): Value[] => rows.map((row) => row[dimension] ?? null);
  const rows =
    visual.sort || visual.limit ? valuesOf(totals, down) : inMemberOrder(manifest, down, valuesOf(totals, down));
  const figures = new Map<string, number>();
  for (const cell of cells.filter((row) => rows.includes(row[down] ?? null))) {
    const whole = visual.share
      ? numberOf(
          totals.find((total) => total[down] === cell[down]),
          name,
        )
      : 1;
    const value = numberOf(cell, name);
    if (value !== null && whole) figures.set(JSON.stringify([cell[down], cell[across]]), value / whole);
  }
  const figureAt = (row: Value, column: Value): number | undefined => figures.get(JSON.stringify([row, column]));
  const columns = inMemberOrder(manifest, across, valuesOf(cells, across)).filter((column) =>
    rows.some((row) => figureAt(row, column) !== undefined),
  );
  const sorted = [...figures.values()].sort((a, b) => a - b);
  // A few extreme cells must not wash out the rest.
  const [low = 0, high = 0] = [0.03, 0.97].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const shade = (value: number): string =>
    tint(
      theme,
      seriesColor(theme, measure.color),
      0.05 + (STRONGEST - 0.05) * (high > low ? Math.max(0, Math.min(1, (value - low) / (high - low))) : 0.5),
    );

  const heading = (dimension: string, value: Value): ReactNode => (
    <MemberButton
      dimension={dimension}
      value={value}
      className="h-6 w-full min-w-6 truncate text-[inherit] [text-align:inherit] hover:bg-raised aria-pressed:text-accent"
    />
  );
  return (
    <div className="h-full overflow-auto">
      <table className="w-full border-separate border-spacing-px text-xs">
        <thead className="sticky top-0 z-10 bg-surface text-muted">
          <tr>
            <th scope="col" className="sticky left-0 bg-surface px-1 text-left font-medium whitespace-nowrap">
              {labelOf(report, down)}
            </th>
            {columns.map((column) => (
              <th key={column ?? ""} scope="col" className="p-0 font-medium">
                {heading(across, column)}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={row ?? ""} data-member={row ?? ""}>
              <th scope="row" className="sticky left-0 w-px bg-surface p-0 pr-2 text-left font-medium">
                {heading(down, row)}
              </th>
              {columns.map((column) => {
                const value = figureAt(row, column);
                const isChosen =
                  admits(filterOn(view.selection, down), row) && admits(filterOn(view.selection, across), column);
                const background = value !== undefined && isChosen ? shade(value) : undefined;
                return (
                  <td
                    key={column ?? ""}
                    className={`rounded-sm px-1 text-center whitespace-nowrap ${isChosen ? "" : "text-muted"}`}
                    style={{ background }}
                  >
                    {value !== undefined && (
                      <data value={value} title={format.exact(value, style)}>
                        {format.compact(value, style)}
                      </data>
                    )}
                  </td>
                );
              })}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

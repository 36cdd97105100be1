import type { ReactNode } from "react";
import { entry } from "../../lib/collections";
import type { GridColumn, GridRow } from "../../lib/grids/grid";
import type { Format } from "../../lib/model/report";
import { chosenMeasure } from "../../lib/query/visual-options";
import { admits, filterOn, type Value } from "../../lib/selection";
import { shadeOf } from "../charts/shading";
import { useReport } from "../state/report-context";
import { useTheme } from "../state/use-theme";
import { MemberButton } from "./member-button";
import type { VisualProps } from "./visual-props";

/** The darkest shade that the page's ink can still be read on. */
const STRONGEST = 0.5;

function Heading({ dimension, value }: { dimension: string; value: Value | undefined }): ReactNode {
  return (
    <MemberButton
      dimension={dimension}
      value={value ?? null}
      className="h-6 w-full min-w-6 truncate text-[inherit] [text-align:inherit] hover:bg-raised aria-pressed:text-accent"
    />
  );
}

export default function Matrix({ visual, grid }: VisualProps): ReactNode {
  const { report, format, view } = useReport();
  const theme = useTheme();
  if (!grid) return null;
  const [down = "", across = ""] = visual.by;
  const [corner, ...columns] = grid.columns;
  const { color } = entry(report.measures, chosenMeasure(view, visual));
  const sorted = grid.rows
    .flatMap(({ kind, cells }) => (kind === "members" ? cells.slice(1) : []))
    .flatMap((cell) => (cell === null ? [] : Number(cell)))
    .sort((a, b) => a - b);
  // A few extreme cells must not wash out the rest.
  const [low = 0, high = 0] = [0.03, 0.97].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  const shade = (value: number): string =>
    shadeOf(theme, color, [low, high], value, (position) => 0.05 + (STRONGEST - 0.05) * position);

  function cell(row: GridRow, { member = null, kind }: GridColumn, value: string | null): ReactNode {
    const isChosen =
      row.kind === "members" &&
      admits(filterOn(view.selection, down), row.members[0] ?? null) &&
      admits(filterOn(view.selection, across), member);
    return (
      <td
        key={member ?? ""}
        className={`rounded-sm px-1 text-center whitespace-nowrap ${isChosen ? "" : "text-muted"}`}
        style={{ background: value !== null && isChosen ? shade(Number(value)) : undefined }}
      >
        {value !== null && (
          <data value={value} title={format.exact(value, kind as Format)}>
            {format.compact(value, kind as Format)}
          </data>
        )}
      </td>
    );
  }

  return (
    <div className="h-full overflow-auto">
      <table className="w-full border-separate border-spacing-px text-xs">
        <thead className="sticky top-0 z-10 bg-surface text-muted">
          <tr>
            <th scope="col" className="sticky left-0 bg-surface px-1 text-left font-medium whitespace-nowrap">
              {corner?.label}
            </th>
            {columns.map(({ member }) => (
              <th key={member ?? ""} scope="col" className="p-0 font-medium">
                <Heading dimension={across} value={member} />
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {grid.rows.map((row) => (
            <tr
              key={JSON.stringify(row.members)}
              data-member={row.kind === "rest" ? undefined : (row.members[0] ?? "")}
            >
              <th scope="row" className="sticky left-0 w-px bg-surface p-0 pr-2 text-left font-medium">
                {row.kind === "rest" ? (
                  <span className="px-1 leading-6 whitespace-nowrap text-muted italic">{row.cells[0]}</span>
                ) : (
                  <Heading dimension={down} value={row.members[0]} />
                )}
              </th>
              {columns.map((column, index) => cell(row, column, row.cells[index + 1] ?? null))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

import type { ReactNode } from "react";
import type { Grid } from "../../lib/export/grid";
import type { Visual } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";
import { filterOn } from "../../lib/selection";
import { pickValue } from "../charts/marks";
import { useReport } from "../state/report-context";

/** A visual's figures as a table. Its members are buttons, so that every mark can be chosen by keyboard. */
export function GridView({ visual, grid, rows }: { visual: Visual; grid: Grid; rows: Row[] }): ReactNode {
  const state = useReport();
  const { format, view } = state;
  const dimensions = visual.table ? [] : visual.by;
  const isFigure = (column: number): boolean => !["text", "day", "month"].includes(grid.columns[column]?.kind ?? "");

  function cell(value: string | null, row: number, column: number): ReactNode {
    const kind = grid.columns[column]?.kind ?? "text";
    if (kind !== "text" && kind !== "day" && kind !== "month")
      return <data value={value ?? ""}>{format.exact(value, kind)}</data>;
    const dimension = dimensions[column];
    if (!dimension) return value;
    const member = rows[row]?.[dimension] ?? null;
    return (
      <button
        type="button"
        aria-pressed={filterOn(view.selection, dimension).include.includes(member)}
        className="h-7 rounded px-1 text-left text-accent -outline-offset-2 hover:underline aria-pressed:bg-accent-soft aria-pressed:font-semibold"
        onClick={(event) => pickValue(state, dimension, member, event)}
      >
        {format.member(member, dimension)}
      </button>
    );
  }

  return (
    <div className="h-full overflow-auto" tabIndex={dimensions.length > 0 ? undefined : 0}>
      <table className="w-full text-[13px]">
        <thead className="sticky top-0 bg-surface text-xs text-muted">
          <tr>
            {[...grid.columns.entries()].map(([column, { label }]) => (
              <th
                key={column}
                scope="col"
                className={`px-1 pb-1.5 font-medium ${isFigure(column) ? "text-right" : "text-left"}`}
              >
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...grid.rows.entries()].map(([row, values]) => (
            <tr key={row} className="h-7 border-t border-raised">
              {[...values.entries()].map(([column, value]) => (
                <td key={column} className={isFigure(column) ? "px-1 text-right whitespace-nowrap" : ""}>
                  {cell(value, row, column)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

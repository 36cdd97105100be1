import type { ReactNode } from "react";
import type { Grid } from "../../lib/export/grid";
import type { Visual } from "../../lib/model/report";
import type { Row } from "../../lib/query/query";
import { useReport } from "../state/report-context";
import { MemberButton } from "./member-button";

/** A visual's figures as a table. Its members are buttons, so that every mark can be chosen by keyboard. */
export function GridView({ visual, grid, rows }: { visual: Visual; grid: Grid; rows: Row[] }): ReactNode {
  const { format } = useReport();
  const dimensions = visual.table ? [] : visual.by;
  const isFigure = (column: number): boolean => !["text", "day", "month"].includes(grid.columns[column]?.kind ?? "");

  function cell(value: string | null, row: number, column: number): ReactNode {
    const kind = grid.columns[column]?.kind ?? "text";
    if (kind !== "text" && kind !== "day" && kind !== "month")
      return <data value={value ?? ""}>{format.exact(value, kind)}</data>;
    const dimension = dimensions[column];
    if (!dimension) return value;
    return (
      <MemberButton
        dimension={dimension}
        value={rows[row]?.[dimension] ?? null}
        className="h-7 text-left text-accent hover:underline aria-pressed:font-semibold"
      />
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

import type { ReactNode } from "react";
import {
  cellText,
  type Grid,
  type GridColumn,
  type GridRow,
  isFigureKind,
} from "../../lib/grids/grid";
import { useReport } from "../state/report-context";

function Cell({
  column,
  row,
  value,
}: {
  column: GridColumn;
  row: GridRow;
  value: string | null;
}): ReactNode {
  const { format } = useReport();
  const text = cellText(format, column, value);
  if (!isFigureKind(column.kind)) return <td>{text}</td>;
  const whole = row.whole?.[column.measure ?? ""];
  return (
    <td>
      <data value={value ?? ""}>{text}</data>
      {whole !== undefined && <span data-whole={whole}> / {cellText(format, column, whole)}</span>}
    </td>
  );
}

/** A chart's grid as a table for screen readers. */
export function TextAlternative({ grid }: { grid: Grid | undefined }): ReactNode {
  const { format } = useReport();
  const [first, ...others] = grid?.columns ?? [];
  if (!grid || !first) return null;
  return (
    <div className="sr-only">
      <table>
        <thead>
          <tr>
            {[...grid.columns.entries()].map(([index, { label }]) => (
              <th key={index} scope="col">
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {[...grid.rows.entries()].map(([index, row]) => (
            <tr
              key={index}
              data-member={
                row.kind === "members"
                  ? row.members.map((member) => member ?? "").join(" › ")
                  : undefined
              }
            >
              {isFigureKind(first.kind) ? (
                <Cell column={first} row={row} value={row.cells[0] ?? null} />
              ) : (
                <th scope="row">{cellText(format, first, row.cells[0] ?? null)}</th>
              )}
              {[...others.entries()].map(([at, column]) => (
                <Cell key={at} column={column} row={row} value={row.cells[at + 1] ?? null} />
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

import type { ReactNode } from "react";
import { cellText, type GridRow, isFigureKind } from "../../lib/grids/grid";
import { useReport } from "../state/report-context";
import type { VisualProps } from "./visual-props";

function styleOf({ kind, members }: GridRow, levels: number): string {
  if (kind === "total") return "sticky bottom-0 font-semibold shadow-[inset_0_1px_var(--line)]";
  if (kind === "rest") return "border-t border-raised text-muted italic";
  return `border-t border-raised ${members.length < levels ? "font-semibold" : ""}`;
}

export default function Pivot({ visual, grid }: VisualProps): ReactNode {
  const { format } = useReport();
  if (!grid) return null;
  const levels = grid.columns.filter(({ kind }) => !isFigureKind(kind));
  const figures = [...grid.columns.entries()].slice(levels.length);
  const labelsOf = ({ cells, members }: GridRow): GridRow["cells"] => cells.slice(0, Math.max(1, members.length));
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must be reachable by keyboard.
    <div className="h-full overflow-auto" tabIndex={0}>
      <table className="w-full text-[13px] whitespace-nowrap">
        <thead className="sticky top-0 z-10 bg-surface text-xs text-muted shadow-[inset_0_-1px_var(--line)]">
          <tr>
            <th
              scope="col"
              className="sticky left-0 h-8 bg-surface px-2 text-left font-medium shadow-[inset_0_-1px_var(--line)]"
            >
              {levels.map(({ label }) => label).join(" › ")}
            </th>
            {figures.map(([index, { label }]) => (
              <th key={index} scope="col" className="px-2 text-right font-medium">
                {label}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {grid.rows.map((row) => (
            <tr
              key={JSON.stringify([row.kind, row.members])}
              data-member={labelsOf(row).join(" › ")}
              className={`h-8 bg-surface ${styleOf(row, visual.by.length)}`}
            >
              <th
                scope="row"
                className="sticky left-0 max-w-40 truncate bg-inherit px-2 text-left [box-shadow:inherit] [font-weight:inherit] sm:max-w-80"
                style={{ paddingLeft: 8 + 18 * Math.max(0, row.members.length - 1) }}
              >
                {labelsOf(row).at(-1)}
              </th>
              {figures.map(([index, column]) => {
                const value = row.cells[index] ?? null;
                const isTotal = visual.across && column.member === undefined;
                return (
                  <td key={index} className={`px-2 text-right ${isTotal ? "font-semibold" : ""}`}>
                    {value !== null && <data value={value}>{cellText(format, column, value)}</data>}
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

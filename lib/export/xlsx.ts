import writeExcelFile, { type Cell } from "write-excel-file/universal";
import { periodRange } from "../calendar";
import { placesOf } from "../decimal";
import type { Grid, GridColumn } from "../grids/grid";
import type { Format } from "../model/report";
import { isSmall } from "../numbers";

const NUMBER_FORMATS: Record<Exclude<GridColumn["kind"], "text">, string> = {
  day: "yyyy-mm-dd",
  month: "mmm yyyy",
  money: "#,##0.00",
  integer: "#,##0",
  decimal: "#,##0.00",
  percent: "0.00%",
  score: "0.000",
};

/** A small value gets the places that it needs, or it would show as zero. */
function numberFormat(value: number, kind: Format): string {
  if (!isSmall(value, kind)) return NUMBER_FORMATS[kind];
  const places = placesOf(Number(value.toPrecision(3)));
  return kind === "percent" ? `0.${"0".repeat(places - 2)}%` : `0.${"0".repeat(places)}`;
}

function cellOf(value: string | null, { kind }: GridColumn): Cell {
  if (value === null) return null;
  const text: Cell = { type: String, value, format: "@" };
  if (kind === "text") return text;
  if (kind === "day" || kind === "month")
    return periodRange(value, kind) ? { type: Date, value: new Date(value), format: NUMBER_FORMATS[kind] } : text;
  return { type: Number, value: Number(value), format: numberFormat(Number(value), kind) };
}

/** A workbook with real numbers and dates, in which text is always text. */
export function toXlsx({ columns, rows }: Grid): Promise<Blob> {
  const header = columns.map(
    ({ label, kind }): Cell => ({
      type: String,
      value: label,
      fontWeight: "bold",
      align: kind === "text" ? "left" : "right",
    }),
  );
  const cells = rows.map((row) => row.cells.map((value, column) => cellOf(value, columns[column] as GridColumn)));
  return writeExcelFile([header, ...cells], {
    columns: columns.map(() => ({ width: 20 })),
    stickyRowsCount: 1,
  }).toBlob();
}

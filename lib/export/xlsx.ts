import writeExcelFile, { type Cell } from "write-excel-file/universal";
import type { Grid, GridColumn } from "./grid";

const NUMBER_FORMATS: Record<Exclude<GridColumn["kind"], "text">, string> = {
  day: "yyyy-mm-dd",
  month: "mmm yyyy",
  money: "#,##0.00",
  integer: "#,##0",
  decimal: "#,##0.00",
  percent: "0.00%",
  score: "0.000",
};

function cellOf(value: string | null, { kind }: GridColumn): Cell {
  if (value === null) return null;
  if (kind === "text") return { type: String, value, format: "@" };
  const format = NUMBER_FORMATS[kind];
  return kind === "day" || kind === "month"
    ? { type: Date, value: new Date(value), format }
    : { type: Number, value: Number(value), format };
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
  const cells = rows.map((row) => row.map((value, column) => cellOf(value, columns[column] as GridColumn)));
  return writeExcelFile([header, ...cells], {
    columns: columns.map(() => ({ width: 20 })),
    stickyRowsCount: 1,
  }).toBlob();
}

import { type Grid, isFigureKind } from "../grids/grid";
import { isNumeric } from "../model/report";
import { language } from "../words/words";

/** The apostrophe keeps a spreadsheet from running a text as a formula. */
export function inert(text: string): string {
  return /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
}

/**
 * A CSV file that Excel opens as it is: marked as UTF-8, with the separators of the reader's
 * language.
 */
export function toCsv({ columns, rows }: Grid): Blob {
  const [separator, decimalMark] = language() === "fr" ? [";", ","] : [",", "."];
  const text = (value: string): string => {
    const safe = inert(value);
    return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const cell = (value: string | null, column: number): string => {
    if (value === null) return "";
    const kind = columns[column]?.kind ?? "text";
    return isFigureKind(kind) && isNumeric(kind) && Number.isFinite(Number(value))
      ? value.replace(".", decimalMark)
      : text(value);
  };
  const lines = [
    columns.map(({ label }) => text(label)),
    ...rows.map(({ cells }) => cells.map(cell)),
  ];
  return new Blob(["\uFEFF", ...lines.map((line) => `${line.join(separator)}\r\n`)], {
    type: "text/csv;charset=utf-8",
  });
}

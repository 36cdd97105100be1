import { language } from "../words/words";
import type { Grid } from "./grid";

/** The apostrophe keeps a spreadsheet from running a text as a formula. */
export function inert(text: string): string {
  return /^\s*[=+\-@]|^[\t\r]/.test(text) ? `'${text}` : text;
}

/** A CSV file that Excel opens as it is: marked as UTF-8, with the separators of the reader's language. */
export function toCsv({ columns, rows }: Grid): Blob {
  const [separator, decimalMark] = language() === "fr" ? [";", ","] : [",", "."];
  const text = (value: string): string => {
    const safe = inert(value);
    return /[",;\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const cell = (value: string | null, column: number): string => {
    if (value === null) return "";
    return columns[column]?.kind === "text" ? text(value) : value.replace(".", decimalMark);
  };
  const lines = [columns.map(({ label }) => text(label)), ...rows.map((row) => row.map(cell))];
  return new Blob(["\uFEFF", ...lines.map((line) => `${line.join(separator)}\r\n`)], {
    type: "text/csv;charset=utf-8",
  });
}

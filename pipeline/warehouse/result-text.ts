import { DuckDBDecimalValue, type DuckDBResult, type DuckDBValue } from "@duckdb/node-api";

export function cellText(value: DuckDBValue): string {
  return value === null ? "" : String(value);
}

export function isNumeric(value: DuckDBValue): boolean {
  return typeof value === "number" || typeof value === "bigint" || value instanceof DuckDBDecimalValue;
}

function csvField(value: DuckDBValue): string {
  const text = cellText(value);
  // Quotes tell an empty text from a null.
  return value === "" || /[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function csvLine(values: DuckDBValue[]): string {
  return `${values.map(csvField).join(",")}\n`;
}

/** Numbers are written digit for digit, which `JSON.stringify` cannot do for decimals and big integers. */
function jsonValue(value: DuckDBValue): string {
  if (value === null || typeof value === "boolean" || typeof value === "number") return JSON.stringify(value);
  return isNumeric(value) ? String(value) : JSON.stringify(String(value));
}

export function jsonObject(names: string[], values: DuckDBValue[]): string {
  return `{${values.map((value, index) => `${JSON.stringify(names[index])}:${jsonValue(value)}`).join(",")}}`;
}

export async function* csvChunks(result: DuckDBResult): AsyncGenerator<string> {
  yield csvLine(result.columnNames());
  for await (const rows of result.yieldRows()) yield rows.map(csvLine).join("");
}

export async function* jsonChunks(result: DuckDBResult): AsyncGenerator<string> {
  const names = result.deduplicatedColumnNames();
  let separator = "";
  yield "[";
  for await (const rows of result.yieldRows()) {
    yield separator + rows.map((row) => `\n${jsonObject(names, row)}`).join(",");
    separator = ",";
  }
  yield "\n]\n";
}

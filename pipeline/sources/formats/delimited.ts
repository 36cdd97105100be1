import { pipeline, Readable } from "node:stream";
import { CsvError, type Options, parse } from "csv-parse";
import { parse as parseAll } from "csv-parse/sync";
import { literal } from "../../../lib/sql-text";
import { plural } from "../../../lib/text";
import { exactPath } from "../../engines/duckdb";
import { AssayError } from "../../errors";
import type { SourceFile } from "../discover";
import { LIMITS, pastLimit } from "../limits";
import { isGzipped } from "./bytes";
import { decode, inspectText } from "./encoding";
import { findHeader, HEADER_SEARCH_ROWS, type HeaderScore, type Line, type Sheet } from "./sheet";

const DELIMITERS: Record<string, string> = { ",": "comma", ";": "semicolon", "\t": "tab", "|": "bar" };
const HEAD_CHARACTERS = 200_000;
const BATCH_LINES = 2000;

function dialect(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: LIMITS.lineBytes,
  };
}

async function headOf(file: SourceFile, encoding: string): Promise<string> {
  let head = "";
  for await (const text of decode(file, encoding)) {
    head += text;
    if (head.length > HEAD_CHARACTERS) break;
  }
  return head;
}

function locateHeader(head: string, score: HeaderScore): { delimiter: string; line: Line } | undefined {
  const stated = head.match(/^"?sep=(.)"?[\r\n]/i)?.[1];
  const candidates = (stated ? [stated] : Object.keys(DELIMITERS)).flatMap((delimiter) => {
    const records: string[][] = parseAll(head, {
      ...dialect(delimiter),
      to: HEADER_SEARCH_ROWS,
      skip_records_with_error: true,
    });
    const found = findHeader(
      records.map((cells, index) => ({ row: index + 1, cells })),
      score,
    );
    return found ? { delimiter, ...found } : [];
  });
  return candidates.toSorted((a, b) => b.rank - a.rank)[0];
}

/** A row is malformed when a value is missing or surplus; empty cells past the named columns are neither. */
function fitted(
  file: SourceFile,
  header: string[],
  named: number,
  row: number,
  cells: string[],
  delimiter: string,
): Line {
  const hasSurplus = cells.length > header.length && cells.slice(header.length).some((cell) => cell.trim());
  if (cells.length >= named && !hasSurplus) return { row, cells };
  if (cells.some((cell) => /[\r\n]/.test(cell))) {
    throw new AssayError(
      `${file.name}, row ${row}: a quote runs on into the following lines. Close it, or write it twice inside a quoted value.`,
    );
  }
  const kept = hasSurplus
    ? [...cells.slice(0, header.length - 1), cells.slice(header.length - 1).join(delimiter)]
    : cells;
  return { row, cells: kept, error: hasSurplus ? "too many values" : "too few values" };
}

async function* linesOf(
  file: SourceFile,
  encoding: string,
  delimiter: string,
  header: string[],
  headerRow: number,
): AsyncGenerator<Line[]> {
  const named = header.findLastIndex((cell) => cell.trim()) + 1;
  const parser = pipeline(Readable.from(decode(file, encoding)), parse(dialect(delimiter)), () => undefined);
  let batch: Line[] = [];
  let row = 0;
  try {
    for await (const cells of parser as AsyncIterable<string[]>) {
      if (++row > headerRow) batch.push(fitted(file, header, named, row, cells, delimiter));
      if (batch.length < BATCH_LINES) continue;
      yield batch;
      batch = [];
    }
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const place = `${file.name}, row ${Number(error.records) + 1}`;
    if (error.code === "CSV_MAX_RECORD_SIZE") throw pastLimit(place, "lineBytes");
    throw new AssayError(`${place}: a quote is opened and never closed. Close it, or export the file again.`);
  }
  yield batch;
}

export async function openDelimited(
  file: SourceFile,
  declaredEncoding: string | undefined,
  score: HeaderScore,
): Promise<Sheet> {
  const { encoding, isRegular } = await inspectText(file, declaredEncoding, true);
  const found = locateHeader(await headOf(file, encoding), score);
  if (!found) throw new AssayError(`${file.name} is empty. It needs at least a header row.`);
  const { delimiter, line } = found;
  const header = line.cells.map((cell) => cell ?? "");
  const columns = header.map((_, position) => `c${position}: 'VARCHAR'`).join(", ");
  const sql = `read_csv(${literal(exactPath(file.path))}, columns = {${columns}}, header = true, delim = ${literal(delimiter)}, quote = '"',
    escape = '"', auto_detect = false, strict_mode = true, hive_partitioning = false, max_line_size = ${LIMITS.lineBytes},
    compression = '${isGzipped(file.path) ? "gzip" : "none"}')`;
  return {
    header,
    detected: [
      `${encoding.toUpperCase().replace("WINDOWS", "Windows")}, ${DELIMITERS[delimiter] ?? delimiter}-separated`,
      ...(line.row > 1 ? [`${plural(line.row - 1, "row")} above the header left out`] : []),
    ],
    isForPeople: true,
    scan: isRegular && line.row === 1 ? { sql, firstRow: 2 } : undefined,
    lines: () => linesOf(file, encoding, delimiter, header, line.row),
  };
}

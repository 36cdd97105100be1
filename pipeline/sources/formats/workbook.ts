import path from "node:path";
import { plural } from "../../../lib/text";
import { AssayError } from "../../errors";
import type { SourceFile } from "../discover";
import { LIMITS, pastLimit } from "../limits";
import { findHeader, HEADER_SEARCH_ROWS, type HeaderScore, type Line, type Sheet } from "./sheet";
import {
  type CellStyle,
  EPOCH_1900,
  EPOCH_1904,
  numberText,
  readSharedStrings,
  readStyles,
  unescapeText,
} from "./workbook-cells";
import { type Attributes, openParts, type WorkbookParts } from "./workbook-parts";

/** Stands for a formula that was saved without its value, as programs other than Excel write them. */
export const UNCALCULATED = "#UNCALCULATED";
export const UNCALCULATED_CURE = "Its formulas have no saved values: open the workbook in Excel and save it.";

interface Contents {
  /** Visible sheets' names -> their parts. */
  sheets: Map<string, string>;
  epoch: string;
}

interface Lookups {
  strings: string[];
  styles: CellStyle[];
  epoch: string;
  /** Filled in while reading. */
  currencyMarks: Set<string>[];
}

async function withParts<T>(file: string, work: (parts: WorkbookParts) => Promise<T>): Promise<T> {
  const parts = await openParts(file, path.basename(file));
  return work(parts).finally(parts.close);
}

async function readContents(parts: WorkbookParts): Promise<Contents> {
  const targets = new Map<string | undefined, string>();
  await parts.read("xl/_rels/workbook.xml.rels", {
    open: (_, { Id, Target = "" }) =>
      targets.set(Id, Target.startsWith("/") ? Target.slice(1) : path.posix.join("xl", Target)),
  });
  const contents: Contents = { sheets: new Map(), epoch: EPOCH_1900 };
  await parts.read("xl/workbook.xml", {
    open(tag, attributes) {
      if (tag === "workbookPr" && ["1", "true"].includes(attributes.date1904 ?? "")) contents.epoch = EPOCH_1904;
      const id = Object.entries(attributes).find(([name]) => name.endsWith(":id"))?.[1];
      if (tag === "sheet" && (attributes.state ?? "visible") === "visible")
        contents.sheets.set(attributes.name ?? "", targets.get(id) ?? "");
    },
  });
  return contents;
}

export async function sheetNames(file: string): Promise<string[]> {
  const names = [...(await withParts(file, readContents)).sheets.keys()];
  if (names.length === 0) throw new AssayError(`${path.basename(file)} has no visible sheet. Save it again as .xlsx.`);
  return names;
}

function columnIndex(reference: string): number {
  return [...reference.replace(/\d+$/, "")].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;
}

function cellText(
  { t: type, s: style }: Attributes,
  stored: string,
  { strings, styles, epoch }: Lookups,
): string | undefined {
  if (type === "s") return strings[Number(stored)];
  if (type === "b") return String(stored === "1");
  return type === undefined || type === "n"
    ? numberText(stored, styles[Number(style ?? 0)], epoch)
    : unescapeText(stored);
}

async function* rowsOf(file: SourceFile, part: string, lookups: Lookups): AsyncGenerator<Line[]> {
  let batch: Line[] = [];
  let line: Line = { row: 0, cells: [] };
  let cell = { attributes: {} as Attributes, position: -1, stored: "", hasFormula: false };
  const parts = await openParts(file.path, file.name);
  const chunks = parts.stream(part, {
    open(tag, attributes) {
      // Cells say where they are, because empty ones are left out.
      if (tag === "row") {
        line = { row: Number(attributes.r ?? line.row + 1), cells: [] };
        cell.position = -1;
      }
      if (tag === "c")
        cell = {
          attributes,
          position: attributes.r ? columnIndex(attributes.r) : cell.position + 1,
          stored: "",
          hasFormula: false,
        };
      if (tag === "f") cell.hasFormula = true;
    },
    close(tag, text) {
      if (tag === "v" || tag === "t") cell.stored += text;
      if (tag === "row" && line.cells.length > 0) batch.push(line);
      const isUncalculated = cell.hasFormula && cell.stored === "" && cell.attributes.t !== "str";
      if (tag !== "c" || (cell.stored === "" && !isUncalculated)) return;
      if (cell.position >= LIMITS.columns) throw pastLimit(`${file.name}, row ${line.row}`, "columns");
      const { t: type = "n", s: style = 0 } = cell.attributes;
      const mark = type === "n" && lookups.styles[Number(style)]?.currency;
      if (mark) lookups.currencyMarks[cell.position] = (lookups.currencyMarks[cell.position] ?? new Set()).add(mark);
      line.cells[cell.position] = isUncalculated ? UNCALCULATED : cellText(cell.attributes, cell.stored, lookups);
    },
  });
  try {
    for await (const _ of chunks) {
      yield batch;
      batch = [];
    }
  } finally {
    parts.close();
  }
}

export async function openSheet(file: SourceFile, score: HeaderScore): Promise<Sheet> {
  const { part, ...lookups } = await withParts(file.path, async (parts) => {
    const { sheets, epoch } = await readContents(parts);
    return {
      part: sheets.get(file.sheet ?? "") ?? "",
      epoch,
      strings: await readSharedStrings(parts),
      styles: await readStyles(parts),
      currencyMarks: [] as Set<string>[],
    };
  });
  const head: Line[] = [];
  for await (const batch of rowsOf(file, part, { ...lookups, currencyMarks: [] }))
    if (head.push(...batch) >= HEADER_SEARCH_ROWS) break;
  const { row: headerRow = 0, cells = [] } = findHeader(head.slice(0, HEADER_SEARCH_ROWS), score)?.line ?? {};
  const header = Array.from(cells, (cell) => cell ?? "");
  const is1904 = lookups.epoch === EPOCH_1904;
  return {
    header,
    detected: [
      is1904 ? "workbook with 1904 dates" : "workbook",
      ...(headerRow > 1 ? [`${plural(headerRow - 1, "row")} above the header left out`] : []),
    ],
    isForPeople: true,
    hasTypedCells: true,
    currencyMarks: lookups.currencyMarks,
    epoch: is1904 ? lookups.epoch : undefined,
    async *lines() {
      for await (const batch of rowsOf(file, part, lookups)) {
        // A note to the right of the table gets a column without a name.
        for (const line of batch) while (line.row > headerRow && header.length < line.cells.length) header.push("");
        yield batch.filter(({ row }) => row > headerRow);
      }
    },
  };
}

import fs from "node:fs";
import * as XLSX from "@e965/xlsx";
import { zipSync } from "fflate";
import iconv from "iconv-lite";
import sqlite from "node-sqlite3-wasm";

export interface Move {
  date: string;
  details: string;
  amount: number;
}

type Writer = (file: string, moves: Move[]) => void;

const HEADER = ["Date", "Description", "Amount"];
const XLS_SHEET_ROWS = 65_000;

function cellsOf({ date, details, amount }: Move): (string | number)[] {
  return [date, details, amount];
}

/** The whole may be longer than a string can be. */
function joined(start: string, moves: Move[], write: (move: Move, index: number) => string, end = ""): Buffer {
  return Buffer.concat([start, ...moves.map(write), end].map((text) => Buffer.from(text)));
}

function csv(moves: Move[]): Buffer {
  return joined(`${HEADER}\n`, moves, (move) => `${cellsOf(move)}\n`);
}

function workbook(bookType: XLSX.BookType, sheetRows = Number.POSITIVE_INFINITY): Writer {
  return (file, moves) => {
    const book = XLSX.utils.book_new();
    for (let start = 0; start < moves.length; start += sheetRows) {
      const rows = moves.slice(start, start + sheetRows).map(cellsOf);
      XLSX.utils.book_append_sheet(book, XLSX.utils.aoa_to_sheet([HEADER, ...rows], { dense: true }));
    }
    fs.writeFileSync(file, XLSX.write(book, { bookType, type: "buffer", compression: true }));
  };
}

function database(file: string, moves: Move[]): void {
  const db = new sqlite.Database(file);
  db.exec(`CREATE TABLE statement (${HEADER}); BEGIN`);
  const insert = db.prepare("INSERT INTO statement VALUES (?, ?, ?)");
  for (const move of moves) insert.run(cellsOf(move));
  insert.finalize();
  db.exec("COMMIT");
  db.close();
}

function ofx(moves: Move[]): Buffer {
  const entry = ({ date, details, amount }: Move, id: number): string =>
    `<STMTTRN><DTPOSTED>${date.replaceAll("-", "")}<TRNAMT>${amount}<FITID>${id}<NAME>${details}</STMTTRN>\n`;
  return joined("<OFX><STMTRS><BANKTRANLIST>", moves, entry, "</BANKTRANLIST></STMTRS></OFX>");
}

function camt(moves: Move[]): Buffer {
  const entry = ({ date, details, amount }: Move): string =>
    `<Ntry><Amt>${Math.abs(amount)}</Amt><CdtDbtInd>${amount < 0 ? "DBIT" : "CRDT"}</CdtDbtInd>
     <BookgDt><Dt>${date}</Dt></BookgDt><AddtlNtryInf>${details}</AddtlNtryInf></Ntry>\n`;
  return joined("<Document><BkToCstmrStmt><Stmt>", moves, entry, "</Stmt></BkToCstmrStmt></Document>");
}

function mt940(moves: Move[]): Buffer {
  const sided = (amount: number, between = ""): string =>
    `${amount < 0 ? "D" : "C"}${between}${Math.abs(amount).toFixed(2).replace(".", ",")}`;
  const entry = ({ date, details, amount }: Move): string =>
    `:61:${date.replaceAll("-", "").slice(2)}${sided(amount)}NTRFNONREF\n:86:${details}\n`;
  const closing = moves.reduce((total, { amount }) => total + amount, 0);
  return joined(":20:1\n:25:42\n:28C:1\n:60F:C200101EUR0,00\n", moves, entry, `:62F:${sided(closing, "241231EUR")}\n-`);
}

function bytes(encode: (moves: Move[]) => Uint8Array | string): Writer {
  return (file, moves) => fs.writeFileSync(file, encode(moves));
}

/** One statement in every format that is converted, by its file's name. The first is not, for comparison. */
export const WRITERS: Record<string, Writer> = {
  "clean.csv": bytes(csv),
  "windows-1252.csv": bytes((moves) => iconv.encode(csv(moves).toString(), "windows-1252")),
  "statement.zip": bytes((moves) => zipSync({ "statement.csv": csv(moves) })),
  "statement.json": bytes((moves) => JSON.stringify({ data: { items: moves } })),
  "statement.sqlite": database,
  "statement.xlsx": workbook("xlsx"),
  "statement.ods": workbook("ods"),
  "statement.xlsb": workbook("xlsb"),
  "statement.xls": workbook("biff8", XLS_SHEET_ROWS),
  "statement.ofx": bytes(ofx),
  "statement.xml": bytes(camt),
  "statement.sta": bytes(mt940),
};

import fs from "node:fs";
import path from "node:path";
import * as XLSX from "@e965/xlsx";
import { strToU8, zipSync } from "fflate";
import iconv from "iconv-lite";
import sqlite from "node-sqlite3-wasm";
import { expect, test } from "vitest";
import { firstReport, headline } from "../support/first-report";
import { temporaryFolder } from "../support/project";

const RECORDS = [
  { date: "2024-01-15", region: "North", sales: 1.234 },
  { date: "2024-02-15", region: "South", sales: 20.5 },
  { date: "2024-03-15", region: "North", sales: 300 },
];
const lines = (records) =>
  `date,region,sales\n${records.map((record) => `${Object.values(record)}\n`).join("")}`;

function book(bookType) {
  const rows = RECORDS.map((record) => ({ ...record, date: new Date(record.date) }));
  const sheet = XLSX.utils.json_to_sheet(rows, { UTC: true, dateNF: "yyyy-mm-dd" });
  return XLSX.write(XLSX.utils.book_new(sheet, "Sales"), { bookType, type: "buffer" });
}

function database() {
  const file = path.join(temporaryFolder(), "shop.db");
  const db = new sqlite.Database(file);
  db.exec("CREATE TABLE sales (date TEXT, region TEXT, sales REAL)");
  for (const record of RECORDS) db.run("INSERT INTO sales VALUES (?, ?, ?)", Object.values(record));
  db.close();
  return fs.readFileSync(file);
}

const nested = RECORDS.map(({ date, region, sales }) => ({
  date,
  shop: { region },
  totals: { sales },
}));
const byColumn = Object.fromEntries(
  Object.keys(RECORDS[0]).map((name) => [name, { ...RECORDS.map((record) => record[name]) }]),
);
const split = {
  columns: Object.keys(RECORDS[0]),
  index: [0, 1, 2],
  data: RECORDS.map(Object.values),
};

// Each holds the same three sales.
test.for([
  ["xls", () => ({ "sales.xls": book("biff8") })],
  ["xlsb", () => ({ "sales.xlsb": book("xlsb") })],
  ["ods", () => ({ "sales.ods": book("ods") })],
  ["a web page that is called xls", () => ({ "sales.xls": book("html") })],
  ["text that is called xls", () => ({ "sales.xls": lines(RECORDS).replaceAll(",", "\t") })],
  ["SQLite", () => ({ "shop.db": database() })],
  [
    "JSON under keys",
    () => ({ "sales.json": JSON.stringify({ meta: { page: 1 }, result: { items: nested } }) }),
  ],
  ["JSON by column", () => ({ "sales.json": JSON.stringify(byColumn) })],
  ["JSON with columns and data", () => ({ "sales.json": JSON.stringify(split) })],
  [
    "a zip with folders and a Mac's leavings",
    () => ({
      "download.zip": zipSync({
        "export/january.csv": strToU8(lines(RECORDS.slice(0, 2))),
        "export/march.csv": strToU8(lines(RECORDS.slice(2))),
        "__MACOSX/export/._march.csv": new Uint8Array([0, 5, 22, 7]),
      }),
    }),
  ],
  [
    "partitions",
    () => ({
      "sales/region=North/part-0.csv": "date,sales\n2024-01-15,1.234\n2024-03-15,300.00\n",
      "sales/region=South/part-0.csv": "date,sales\n2024-02-15,20.5\n",
      "sales/_SUCCESS": "",
    }),
  ],
])("%s", async ([, files]) => {
  const { count, total, span, warnings, rows } = await headline(files());
  expect({ count, total, span, warnings }).toEqual({
    count: 3,
    total: 321.73,
    span: ["2024-01-15", "2024-03-15"],
    warnings: [],
  });
  expect(rows.flat()).toContain("South");
});

test("a zip is refused by the size that it declares, before anything is unpacked", async () => {
  const zip = Buffer.from(zipSync({ "sales.csv": strToU8(lines(RECORDS)) }));
  zip.writeUInt32LE(3e9, zip.lastIndexOf("PK\x01\x02") + 24);
  await expect(firstReport({ "big.zip": zip })).rejects.toThrow(
    /big.zip: .* more than the limit of 2 GB/,
  );
});

test("a zip that holds more than it declares is refused", async () => {
  const zip = Buffer.from(zipSync({ "sales.csv": strToU8(lines(RECORDS).repeat(1000)) }));
  zip.writeUInt32LE(100, zip.lastIndexOf("PK\x01\x02") + 24);
  await expect(firstReport({ "big.zip": zip })).rejects.toThrow(/big.zip is not a readable zip/);
});

test.for([
  ["windows-1251", "Город", ["Москва", "Казань", "Самара"]],
  ["windows-1250", "Miasto", ["Łódź", "Gdańsk", "Białystok"]],
  ["windows-1253", "Πόλη", ["Αθήνα", "Πάτρα", "Λάρισα"]],
  ["windows-1252", "Städte", ["Köln", "Besançon", "Málaga"]],
  ["shift_jis", "都市", ["東京", "大阪", "さいたま"]],
  ["gbk", "城市", ["北京", "上海", "广州"]],
  ["euc-kr", "도시", ["서울", "부산", "대구"]],
  ["utf-16le", "Città", ["Forlì", "Cantù", "Nardò"]],
])("%s is detected, and a header keeps its name as a label", async ([encoding, header, cities]) => {
  const text = `${header},Sales\n${cities.map((city) => `${city},10\n${city},2.5\n`).join("")}`;
  const { rows, report } = await headline({ "sales.csv": iconv.encode(text, encoding) });
  expect(rows.flat()).toEqual(expect.arrayContaining(cities));
  expect(Object.values(report.dimensions).map(({ label }) => label)).toContain(header);
});

test("init honours the encoding that is set", async () => {
  const text = iconv.encode("City,Sales\nKöln,10\nKöln,2.5\n", "cp850");
  const { rows } = await headline({ "sales.csv": text, "assay.yml": "encoding: cp850" });
  expect(rows.flat()).toContain("Köln");
});

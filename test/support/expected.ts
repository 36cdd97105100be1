import fs from "node:fs";
import path from "node:path";
import { parse } from "csv-parse/sync";
import { expect } from "vitest";
import { cli, SHARED, temporaryFolder, writeFiles } from "./project";

/**
 * Runs every query of an expected file through `assay sql` and compares its rows. Figures are
 * rounded to 6 decimals.
 */
export async function expectAnswers(set, domain, out) {
  const queries = JSON.parse(fs.readFileSync(path.join(SHARED, "expected", `${set}.json`), "utf8"));
  expect(queries.length).toBeGreaterThan(0);
  for (const { sql, rows } of queries) {
    const { code, stdout, stderr } = await cli([
      "sql",
      domain,
      sql,
      "--out",
      out,
      "--format",
      "csv",
    ]);
    expect(code, stderr).toBe(0);
    const actual = parse(stdout, { from_line: 2 }).map((row, line) =>
      row.map((text, column) => {
        const wanted = rows[line]?.[column];
        if (text === "") return null;
        if (typeof wanted !== "number") return text;
        return Math.abs(Number(text) - wanted) < 1e-6 ? wanted : Number(text);
      }),
    );
    expect(actual, sql).toEqual(rows);
  }
}

/**
 * A shared data set without Olist's optional geolocation, which no answer reads and is two thirds
 * of its rows.
 */
export function leanData(set) {
  const folder = path.join(SHARED, "data", set);
  const names = fs.readdirSync(folder).filter((name) => !name.includes("geolocation"));
  return writeFiles(
    temporaryFolder(),
    Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(folder, name))])),
  );
}

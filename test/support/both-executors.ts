import { expect } from "vitest";

/**
 * Sums of doubles depend on their order. All else, money above all, must be the same to the letter.
 */
function isSame(found, wanted, isDouble) {
  if (found === wanted) return true;
  if (!isDouble || found === null || wanted === null) return false;
  return Math.abs(found - wanted) <= 1e-11 * Math.max(Math.abs(wanted), 1e-3);
}

/** A text in which the last digits of a double play no part. */
const looksDouble = (text) => /\.\d{9,}|\de[+-]\d|^-?\d+\.0$/.test(text ?? "");

/**
 * Runs a plan on arrays and on DuckDB, and requires the same rows in the same order. Gives the path
 * that a browser takes.
 */
export async function compareExecutors(site, plan, query, about = JSON.stringify(query)) {
  const rows = await site.onArrays(plan);
  if (rows === "declined") return plan.arrays ? "declined" : "duckdb";
  const expected = await site.records(plan);
  const isDouble = (name, at) =>
    !query.by.includes(name) && [rows, expected].some((list) => looksDouble(list[at][name]));
  const keyOf = (row) => JSON.stringify(query.by.map((name) => row[name]));
  expect(rows.length, about).toBe(expected.length);
  // A list of members has no order.
  if (query.measures.length === 0)
    for (const list of [rows, expected]) list.sort((a, b) => keyOf(a).localeCompare(keyOf(b)));
  const sorted = query.sort?.replace(/^-/, "");
  for (const [at, row] of rows.entries()) {
    expect(Object.keys(row), about).toEqual(Object.keys(expected[at]));
    // Doubles that differ in their last digits may change places.
    const isSwapped = sorted && isDouble(sorted, at) && keyOf(row) !== keyOf(expected[at]);
    const names = isSwapped ? [sorted] : Object.keys(row);
    if (names.some((name) => !isSame(row[name], expected[at][name], isDouble(name, at))))
      expect(row, `row ${at} of ${about}`).toEqual(expected[at]);
  }
  return "arrays";
}

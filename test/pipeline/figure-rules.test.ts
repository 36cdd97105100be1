import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { addDays } from "../../lib/calendar";
import { sum } from "../../lib/collections";
import { built } from "../support/project";
import { openPublished } from "../support/published";
import { seeded } from "../support/random";
import { randomDomain } from "../support/random-domain";
import { readerOf } from "../support/reader";

const dateOf = (row) => row.sold_on ?? row.counted_on;
const memberOf = (row, name) =>
  ({ year: dateOf(row).slice(0, 4), month: dateOf(row).slice(0, 7), ...row })[name];

/**
 * The reference: plain filters over plain rows. A filter that a row has no column for passes it by.
 */
function selected(rows, link, ignored = []) {
  return rows.filter((row) =>
    Object.entries(link).every(([name, value]) => {
      if (name === "from") return dateOf(row) >= value;
      if (name === "to") return dateOf(row) <= value;
      return (
        ignored.includes(name) ||
        memberOf(row, name) === undefined ||
        (memberOf(row, name) ?? "") === value
      );
    }),
  );
}

function rowsOf({ sales, stock }, measure, link, ignored) {
  if (measure !== "units") return selected(sales, link, ignored);
  const last = selected(stock, link, ["shop"]).map(dateOf).sort().at(-1);
  return selected(stock, link, ignored).filter((row) => dateOf(row) === last);
}

const totalOf = (rows, measure) => sum(rows.map((row) => row[measure] ?? 1));

function randomLink(random, sales, names) {
  const row = random.one(sales);
  const link = {};
  for (const name of random.some(names, 2)) {
    if (name !== "dates") link[name] = memberOf(row, name) ?? "";
    else
      Object.assign(link, {
        from: addDays(row.sold_on, -random.below(70)),
        to: addDays(row.sold_on, random.below(70)),
      });
  }
  return link;
}

const TIME = ["year", "month", "dates", "week", "term", "weekday"];

describe.each([1, 2, 3, 4])("random domain %i", (seed) => {
  const random = seeded(7919 * seed);
  let data;
  let site;
  beforeAll(async () => {
    data = randomDomain(random);
    site = await openPublished(await built(data.folder, data.files));
  });
  afterAll(() => site.session.close());

  test("a visual's rows and its rest make the total, its shares make 100%, and its export is its grid", async () => {
    let withShares = 0;
    for (let round = 0; round < 60; round++) {
      const link = randomLink(random, data.sales, [...TIME, "shop", "size"]);
      const measure = random.one(["amount", "visits", "lines", "units"]);
      const dimension =
        measure === "units" ? "shop" : random.one(["shop", "size", "month", "weekday"]);
      const type = random.one(["ring", "ring", "ranking", "bars", "line", "pivot"]);
      const visual = {
        id: "v",
        type,
        measures: [measure],
        by: [dimension],
        limit: random.one([undefined, 1, 2, 4]),
      };
      const about = JSON.stringify({ link, visual });
      const grid = await (await readerOf(site, String(new URLSearchParams(link)))).grid(visual);
      // A chart dims the members that are not chosen, and still draws them.
      const rows = rowsOf(data, measure, link, type === "pivot" ? [] : [dimension]);
      const parts = grid.rows.filter(({ kind }) => kind !== "total");
      for (const { members, cells } of parts.filter(({ kind }) => kind === "members")) {
        const own = rows.filter((row) => memberOf(row, dimension) === members[0]);
        expect(Number(cells[1]), about).toBe(totalOf(own, measure));
      }
      expect(sum(parts.map(({ cells }) => Number(cells[1]))), about).toBe(totalOf(rows, measure));

      const hasShares = grid.columns[2]?.label === "Share";
      const hasNegative = parts.some(({ cells }) => Number(cells[1]) < 0);
      expect(hasShares, about).toBe(type === "ring" && parts.length > 0 && !hasNegative);
      if (hasShares && totalOf(rows, measure) > 0) {
        expect(sum(parts.map(({ cells }) => Number(cells[2]))), about).toBeCloseTo(1, 12);
        withShares++;
      }
      expect(grid.csv, about).toEqual([
        grid.columns.map(({ label }) => label),
        ...grid.rows.map(({ cells }) => cells.map((cell) => cell ?? "")),
      ]);
    }
    expect(withShares).toBeGreaterThan(3);
  });

  test("a constant daily rate shows no change", async () => {
    let compared = 0;
    for (let round = 0; round < 120; round++) {
      const link = randomLink(random, data.sales, [...TIME, "shop"]);
      const search = new URLSearchParams({
        ...link,
        "cards.compare": random.one(["", "", "last_year"]),
      });
      const { value, change, note } = await (await readerOf(site, String(search))).card("visits");
      expect(value, String(search)).toBe(totalOf(selected(data.sales, link), "visits"));
      if (change)
        expect([change.difference, change.figure.slice(0, 2)], String(search)).toEqual([0, "0%"]);
      else expect(note, String(search)).toMatch(/compare/);
      compared += Number(change !== undefined);
    }
    expect(compared).toBeGreaterThan(20);
  });
});

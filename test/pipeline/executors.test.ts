import { afterAll, beforeAll, expect, test } from "vitest";
import { compile } from "../../lib/query/compile";
import { parseView } from "../../lib/view";
import { compareExecutors } from "../support/both-executors";
import { built, csv, temporaryFolder, writeFiles } from "../support/project";
import { openPublished } from "../support/published";

const DOMAIN = {
  "domain.yml": `title: Edges
currency: EUR
sources:
  items:
    key: id
    columns: { id: id, name: text, size: integer, amount: money, huge: money, day: date, at: timestamp }
`,
  "gold/items.sql":
    "SELECT *, CAST(size AS DOUBLE) / 400000 AS tiny, size > 0 AS is_positive FROM silver.items",
  "report.yml": `facts:
  items: { date: day }
dimensions:
  name: { column: items.name }
  size: { column: items.size, bin: 10 }
  tenth: { column: items.tiny, bin: 0.1 }
  tiny: { column: items.tiny }
  is_positive: { column: items.is_positive }
  at: { column: items.at }
measures:
  amount: { sum: items.amount }
  huge: { sum: items.huge }
  middle: { median: items.amount }
  named: { count: items.name }
  names: { distinct: items.name }
  infinite: { formula: "[amount] / ([amount] - [amount])" }
  scaled: { formula: "-[amount] * 1.075 + [named]" }
pages:
  all:
    visuals: [{ type: cards, measures: amount }]
`,
};
const NAMES = ["😀", "ﬁ", "Éva", "ΟΔΟΣ", "zoe", "Zoe", ""];
const ROWS = Array.from({ length: 21 }, (_, id) => [
  id,
  NAMES[id % 7],
  id === 3 ? "" : 7 * id - 40,
  id === 5 ? "" : ((id - 9) * 0.07).toFixed(2),
  "9007199254740.99",
  id === 4 ? "" : `202${id % 3}-12-${11 + id}`,
  "2024-01-01 10:00:00",
]);

let site;
beforeAll(async () => {
  const files = {
    "items.csv": csv([["id", "name", "size", "amount", "huge", "day", "at"], ...ROWS]),
  };
  site = await openPublished(await built(writeFiles(temporaryFolder(), DOMAIN), files));
});
afterAll(() => site.session.close());

function pathOf({ link = "", ...asked }) {
  const query = { by: [], selection: parseView(link, site.manifest).view.selection, ...asked };
  return compareExecutors(site, compile(site.manifest, query), query);
}

test.for([
  { by: ["name"], sort: "-name" },
  { by: ["size"], link: "name!=zoe" },
  { by: ["tiny", "is_positive"] },
  { by: ["week"], link: "size=-40&size=" },
  { by: ["quarter"], link: "year!=2021" },
  { link: "name=Nobody" },
  { by: ["name"], search: { dimensions: ["name"], text: "οσ" } },
  { by: ["name"], search: { dimensions: ["name"], text: "EVA", isWhole: true } },
])("arrays give DuckDB's rows for %j", async (query) => {
  expect(
    await pathOf({ measures: ["amount", "middle", "named", "names", "scaled"], ...query }),
  ).toBe("arrays");
});

test.for([
  ["a sum past 2^53 cents", { measures: ["huge"] }, "declined"],
  ["a division by zero", { measures: ["infinite"] }, "declined"],
  ["times", { measures: ["amount"], by: ["at"] }, "declined"],
  ["bins of a fraction", { measures: ["amount"], by: ["tenth"] }, "duckdb"],
])("%s is left to DuckDB", async ([, query, path]) => {
  expect(await pathOf(query)).toBe(path);
});

import { afterAll, beforeAll, expect, test } from "vitest";
import { built } from "../support/project";
import { openPublished } from "../support/published";
import { SHOP_DATA, shopDomain } from "../support/shop";

let shop;
beforeAll(async () => {
  shop = await openPublished(await built(shopDomain(), SHOP_DATA));
});
afterAll(() => shop.session.close());

test.each([
  ["sums are exact", { measures: ["revenue"], link: "region=North" }, [["4.30"]]],
  ["excluding keeps the blanks", { measures: ["revenue"], link: "region!=North" }, [["8.01"]]],
  ["blank can be chosen", { measures: ["tickets"], link: "region=&region=South" }, [["1"]]],
  ["blank can be excluded", { measures: ["tickets"], link: "region!=" }, [["3"]]],
  ["a quote stays text", { measures: ["revenue"], link: "product=O'Jam" }, [["4.00"]]],
  [
    "an unknown value matches nothing",
    { measures: ["revenue", "basket"], link: "year=20x4" },
    [["0.00", null]],
  ],
  [
    "dates are inclusive",
    { measures: ["tickets"], link: "from=2024-02-05&to=2024-02-29" },
    [["2"]],
  ],
  [
    "distinct counts are not added up",
    { measures: ["selling"], link: "month=2024-01&month=2024-02" },
    [["2"]],
  ],
  [
    "quarters",
    { measures: ["tickets"], by: ["quarter"] },
    [
      ["2024-Q1", "3"],
      ["2025-Q1", "1"],
    ],
  ],
  [
    "a joined table's rows count once",
    { measures: ["area", "yield"], link: "product=Tea&year=2024" },
    [["100", "0.003"]],
  ],
  ["averages and medians", { measures: ["basket", "typical"] }, [["3.0775", "2.1"]]],
  [
    "a last value is not summed over time",
    { measures: ["on_hand"], by: ["year"] },
    [["2024", "10"]],
  ],
  [
    "two facts stand side by side",
    { measures: ["revenue", "on_hand"], by: ["region"] },
    [
      ["North", "4.30", "8"],
      ["South", "0.00", "2"],
      [null, "8.01", null],
    ],
  ],
  [
    "a filter passes by a fact that it does not reach",
    { measures: ["tickets", "on_hand"], link: "product=Tea" },
    [["3", "10"]],
  ],
  [
    "figures sort as numbers",
    { measures: ["area"], by: ["product"], sort: "-area", limit: 1 },
    [["Tea", "110", "2"]],
  ],
  [
    "search ignores case and accents",
    { measures: ["tickets"], by: ["product"], search: { dimensions: ["product"], text: "TÉ" } },
    [["Tea", "3"]],
  ],
])("%s", async (_, query, expected) => {
  const { sql, rows } = await shop.ask(query);
  expect(rows, sql).toEqual(expected);
});

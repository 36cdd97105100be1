import { expect, test } from "vitest";
import { built } from "../support/project";
import { SHOP_DATA, shopDomain } from "../support/shop";

const swap = (from, to) => (text) => text.replace(from, to);

test.each([
  [
    "a forecast of a column that its SQL lacks",
    {
      "gold/ahead.sql": "SELECT day AS Sold_On, amount AS Paid FROM silver.sales",
      "gold/ahead.yml": "description: Sales to come.\nforecast: { date: sold_on, value: pad }\n",
    },
    /ahead\.yml:2: forecast: The SQL has no column "pad"\. Did you mean "paid"/,
  ],
  [
    "a model that loses rows",
    {
      "gold/some.sql": "SELECT * FROM silver.sales LIMIT 1",
      "gold/some.yml": "description: Some sales.\nreconciles: { with: silver.sales }\n",
    },
    /rows: 4 became 1.*add `where`\. Declared at .*some\.yml:2\./,
  ],
  [
    "an unknown key",
    { "domain.yml": swap("key: id", "kye: id") },
    /domain\.yml:7: .*Did you mean "key"/,
  ],
  [
    "an unknown type",
    { "domain.yml": swap("amount: money", "amount: mony") },
    /domain\.yml:8: .*Did you mean "money"/,
  ],
  [
    "an unknown key of a column",
    { "domain.yml": swap("amount: money", "amount: { type: money, alias: [x] }") },
    /domain\.yml:8: .*Did you mean "aliases"/,
  ],
  [
    "broken YAML",
    { "report.yml": swap("[region, product]", "[region, product") },
    /report\.yml:1[67]: /,
  ],
  [
    "an unknown measure",
    { "report.yml": swap("measures: revenue,", "measures: revenu,") },
    /report\.yml:21: .*Did you mean "revenue"/,
  ],
  [
    "a join to a table that is not gold",
    { "report.yml": swap("joins: { stores:", "joins: { store:") },
    /report\.yml:2: .*no gold table "store"\. Did you mean "stores"/,
  ],
  [
    "a ratio as arithmetic",
    { "report.yml": swap("[revenue, area]", "revenue / area") },
    /report\.yml:14: .*Name two measures/,
  ],
  [
    "a chart that goes by another name",
    { "report.yml": swap("type: bars", "type: pie") },
    /report\.yml:21: .*Choose from: .*ring/,
  ],
  [
    "a fixed filter in SQL",
    { "report.yml": swap("by: month", "by: month, where: amount > 0") },
    /report\.yml:21: .*dimension=value/,
  ],
  [
    "a page for an unknown dimension",
    { "report.yml": swap("    visuals:", "    for: regio\n    visuals:") },
    /report\.yml:19: .*Did you mean "region"/,
  ],
  [
    "a check that is only a condition",
    { "gold/sales.yml": "checks:\n  - sql: amount > 0" },
    /sales\.yml:2: .*whole SELECT/,
  ],
  [
    "a mistake in a quarantine rule",
    {
      "domain.yml": swap(
        "amount: money }",
        "amount: money }\n    quarantine: { negative: amont < 0 }",
      ),
    },
    /domain\.yml:9:29: (?!.*_cell_).*"amount"/s,
  ],
  [
    "an unknown column",
    { "report.yml": swap("sales.product", "sales.produce") },
    /report\.yml:6: .*Did you mean "product"/,
  ],
  [
    "a sum of text",
    { "report.yml": swap("sum: sales.amount", "sum: sales.product") },
    /report\.yml:8: .*must be a number/,
  ],
  [
    "a dimension out of reach",
    { "report.yml": swap("measures: revenue, by: month", "measures: on_hand, by: product") },
    /report\.yml:21: .*stock does not reach "product"/,
  ],
  [
    "a private column",
    { "domain.yml": swap("product: label", "product: email") },
    /report\.yml:6: .*product is private/,
  ],
  [
    "an unknown table",
    { "gold/sales.sql": "-- silver.nothing\nSELECT *\nFROM silver.sale" },
    /sales\.sql:3: .*Did you mean "silver.sales"/,
  ],
  [
    "a mistake in SQL",
    { "gold/sales.sql": "SELECT id,\n  amont\nFROM silver.sales" },
    /sales\.sql:2:3: .*"amont".*amount/s,
  ],
  [
    "a mistake in a qualified column",
    { "gold/sales.sql": "SELECT s.id,\n  s.amout\nFROM silver.sales AS s" },
    /sales\.sql:2:3: .*"amout"\. Did you mean "amount"\?$/m,
  ],
  [
    "a value that cannot be converted, after a setting",
    {
      "gold/sales.sql":
        "SELECT {{ as_of }} AS today, CAST(product AS INTEGER) AS n\nFROM silver.sales",
    },
    /sales\.sql:1:30: A value of "product" cannot be read as a whole number(?!.*Tea)/s,
  ],
  [
    "a table without its layer",
    { "gold/sales.sql": "SELECT *\nFROM stock" },
    /sales\.sql:2:6: There is no table "stock"\. Did you mean "silver\.stock"/,
  ],
  [
    "a mistake in a check of several lines",
    {
      "gold/sales.yml":
        "checks:\n  - unique: id\n  - sql: >\n      SELECT id FROM gold.sales\n      WHERE amont < 0",
    },
    /sales\.yml:5:13: There is no column "amont"\. Did you mean "amount"\?\n {2}5 \| +WHERE amont < 0\n/,
  ],
  [
    "a check that is not finished",
    { "gold/sales.yml": "checks:\n  - sql: SELECT count(*) AS n FROM gold.sales WHERE" },
    /sales\.yml:2: The SQL ends too soon/,
  ],
  [
    "a mistake in a reconciled amount",
    { "gold/sales.yml": "reconciles:\n  with: silver.sales\n  amounts: { amount: amont }" },
    /sales\.yml:3:22: There is no column "amont"/,
  ],
  [
    "a mistake in a column's default",
    { "domain.yml": swap("product: label", "product: { type: label, default: uper(id) }") },
    /domain\.yml:8:\d+: There is no function "uper"\. Did you mean "upper"/,
  ],
  [
    "an unknown setting",
    { "gold/sales.sql": "SELECT\n{{ asof }} FROM silver.sales" },
    /sales\.sql:2: .*Did you mean "as_of"/,
  ],
  [
    "checks in a .yaml file",
    { "gold/sales.yaml": "checks: [{ unique: id }]" },
    /sales\.yaml: .*\.yml/,
  ],
  [
    "a circle",
    { "gold/a.sql": "SELECT * FROM gold.b", "gold/b.sql": "SELECT * FROM gold.a" },
    /gold\.a -> gold\.b -> gold\.a/,
  ],
])("%s gets its file, line and cure", async (_, changes, message) => {
  await expect(built(shopDomain(changes), SHOP_DATA)).rejects.toThrow(message);
});

test("a fixed filter's values are resolved as a link's are, and one that no row has is named", async () => {
  const where =
    "measures: revenue, where: region!=north&region!=Soth&region!=Antarctica&to=2024-12-31, by: month";
  const made = await built(
    shopDomain({ "report.yml": swap("measures: revenue, by: month", where) }),
    SHOP_DATA,
  );
  expect(made.manifest().report.pages[0].visuals[1].filters.region.exclude).toEqual([
    "North",
    "Soth",
    "Antarctica",
  ]);
  expect(made.manifest().report.pages[0].visuals[1].dates).toEqual({ to: "2024-12-31" });
  expect(made.summary.notices).toEqual([
    expect.stringMatching(/report\.yml:21: No region is "Soth"\. Did you mean "South"/),
    expect.stringMatching(/report\.yml:21: No region is "Antarctica"\. It matches nothing/),
  ]);
});

test("models run in the order of their references", async () => {
  const { sql } = await built(
    shopDomain({
      "gold/a.sql": "SELECT n + 1 AS n FROM gold.z;\n",
      "gold/z.sql": "SELECT count(*) AS n FROM gold.sales -- all",
    }),
    SHOP_DATA,
  );
  expect(await sql("FROM a")).toEqual([["5"]]);
});

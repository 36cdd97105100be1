import { expect, test } from "vitest";
import { loadDomain } from "../../pipeline/domain/domain";
import { built } from "../support/project";
import { SHOP_DATA, shopDomain } from "../support/shop";

const inputsOf = (sql) =>
  loadDomain(shopDomain({ "gold/total.sql": sql })).models.find(({ name }) => name === "gold.total")
    .inputs;

test.for([
  'SELECT amount FROM "silver"."sales"',
  "SELECT amount FROM SILVER . sales",
  "SELECT amount FROM memory.silver.sales",
  `SELECT amount AS "Chiffre d'affaires" FROM silver.sales WHERE product = 'Tea'`,
  `SELECT amount AS "a -- b" FROM silver.sales`,
  "SELECT $$it's$$ AS a, E'it\\'s' AS b FROM silver.sales WHERE product = 'gold.stock'",
  'SELECT "timeline"."amount" FROM silver.sales AS "timeline" -- not gold.stock',
  "SELECT amount, 'gold.stock' AS label FROM query_table('silver.sales')",
  "FROM query_table(['dim', 'silver.sales'])",
  "FROM query($$SELECT amount FROM silver.sales$$)",
])("%s reads the sales alone", (sql) => {
  expect(inputsOf(sql)).toEqual(["silver.sales"]);
});

test("a model and a check with quoted names run again when their table changes", async () => {
  const check = `SELECT id AS "l'id" FROM "silver"."sales" WHERE product = 'Gin'`;
  const shop = await built(
    shopDomain({
      "gold/total.sql": 'SELECT sum(amount) AS amount FROM "silver"."sales"',
      "gold/stores.yml": JSON.stringify({
        checks: [{ name: "No gin", severity: "warning", sql: check }],
      }),
    }),
    SHOP_DATA,
  );
  shop.write({ "sales_2.csv": "id,store,day,product,amount\n5,01,2025-01-02,Gin,100\n" });
  const { warnings } = await shop.build();
  expect(await shop.sql("FROM total")).toEqual([["112.31"]]);
  expect(warnings.join()).toContain("No gin");
});

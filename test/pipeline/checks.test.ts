import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { recordText, requireBuild } from "../../pipeline/warehouse/records";
import { BANK, ROWS, transactions } from "../support/bank";
import { built, snapshot, writeFiles } from "../support/project";
import { SHOP_DATA, shopDomain } from "../support/shop";

const AS_OF = { asOf: "2025-01-11" };

// Each kind: a check that holds on the shop's data, then the nearest one that does not.
const KINDS = [
  ["not_null: store", "not_null: [store, region]", /1 row without a value/],
  ["unique: [store, day]", "unique: product", /3 rows with a repeated value.*Tea/],
  [
    `accepted_values: { column: product, values: [Tea, "O'Jam"] }`,
    "accepted_values: { column: product, values: [Tea] }",
    /1 row with another value.*O'Jam/,
  ],
  [
    "range: { column: amount, min: 0.1, max: 8.01 }",
    "range: { column: amount, max: 8 }",
    /1 row out of range.*8\.01/,
  ],
  [
    "range: { column: day, max: '{{ as_of }}' }",
    "range: { column: day, min: 2024-01-06 }",
    /1 row out of range.*2024-01-05/,
  ],
  [
    "relationship: { column: store, to: stores.store }",
    "relationship: { column: store, to: stock.store }",
    /1 row without a match.*03/,
  ],
  ["row_count: { min: 4, max: 4 }", "row_count: { min: 5 }", /at least 5": 4 rows/],
  [
    "null_rate: { columns: region, max: 0.25 }",
    "null_rate: { columns: [store, region], max: 0.2 }",
    /region is 25% empty/,
  ],
  [
    "freshness: { column: day, max_days: 10 }",
    "freshness: { column: day, max_days: 9 }",
    /the newest is 2025-01-01/,
  ],
  [
    "sql: SELECT id FROM gold.wide WHERE amount > 9",
    "sql: SELECT id FROM gold.wide WHERE amount > 8",
    /1 row\. For example: 4/,
  ],
];

const checksFile = (lines) => `checks:\n${lines.map((line) => `  - ${line}\n`).join("")}`;
const WIDE = { "gold/wide.sql": "SELECT * FROM gold.sales JOIN gold.stores USING (store)" };

test("each kind of check passes, warns and fails", async () => {
  const domain = shopDomain({
    ...WIDE,
    "gold/wide.yml": checksFile(KINDS.map(([sound]) => sound)),
  });
  const shop = await built(domain, SHOP_DATA, AS_OF);
  expect(
    shop.summary.checks.filter(({ table }) => table === "gold.wide").map(({ status }) => status),
  ).toEqual(KINDS.map(() => "passed"));

  const before = snapshot(shop.out);
  for (const [, broken, message] of KINDS) {
    writeFiles(domain, { "gold/wide.yml": checksFile([broken]) });
    await expect(shop.build(AS_OF), broken).rejects.toThrow(
      new RegExp(`${message.source}.*wide\\.yml:2`),
    );
  }
  expect(snapshot(shop.out)).toEqual(before);

  writeFiles(domain, {
    "gold/wide.yml": checksFile(KINDS.map(([, broken]) => `${broken}\n    severity: warning`)),
  });
  expect(await shop.build(AS_OF)).toMatchObject({
    status: "published",
    warnings: KINDS.map(([, , message]) => expect.stringMatching(message)),
  });
});

const RECONCILES = {
  "gold/sales.yml": "reconciles: { with: silver.sales, amounts: { amount: amount } }",
};

test.each([
  [
    "loses a row",
    { ...RECONCILES, "gold/sales.sql": "SELECT * FROM silver.sales WHERE id <> '1'" },
    /rows: 4 became 3; amount: 12\.31 became 12\.21/,
  ],
  [
    "changes an amount",
    {
      ...RECONCILES,
      "gold/sales.sql": "SELECT * REPLACE (round(amount) AS amount) FROM silver.sales",
    },
    /amount: 12\.31 became 12\b/,
  ],
  [
    "would multiply facts in a join",
    { "gold/stores.sql": "SELECT * FROM silver.stores, range(2)" },
    /gold\.stores does not meet the check "store is unique": 8 rows/,
  ],
  [
    "would drop facts in a join",
    { "gold/stores.sql": "SELECT * FROM silver.stores WHERE store <> '01'" },
    /gold\.sales does not meet the check "Every row is in stores": 2 rows.*whose store is 'Unknown'.*report\.yml:2/,
  ],
])("a model that %s fails the build", async (_, changes, message) => {
  await expect(built(shopDomain(changes), SHOP_DATA)).rejects.toThrow(message);
});

test("the quality page has no total of a private amount, or of one that the report does not follow", async () => {
  const money = "amount: money, cost: money, fee: money, bonus: { type: money, private: true }";
  const shop = await built(
    shopDomain({
      "domain.yml": (text) => text.replace("amount: money", money),
      "gold/sales.sql": "SELECT *, bonus AS extra FROM silver.sales",
      "gold/sales.yml": "reconciles: { with: silver.sales, amounts: { fee: fee, extra: bonus } }",
    }),
    {
      ...SHOP_DATA,
      "sales.csv":
        "id,store,day,product,amount,cost,fee,bonus\n1,01,2024-01-05,Tea,1,777.77,3,888.88\n",
    },
  );
  const { sources, flows } = shop.quality();
  expect(sources.find(({ name }) => name === "sales").loaded.amounts).toEqual({
    amount: "1",
    fee: "3",
  });
  expect(flows[0].after.amounts).toEqual({ fee: "3" });
  expect(JSON.stringify(shop.quality())).not.toMatch(/777\.77|888\.88/);
});

test("rows that vanish from the warehouse fail the reconciliation", async () => {
  const bank = await built("bank", BANK);
  const file = path.join(bank.warehouse.folder, "builds/000001.json");
  const record = await requireBuild(bank.warehouse);
  record.tables["silver.transactions"].files = [];
  fs.writeFileSync(file, recordText(record));
  bank.write({ "transactions.csv": transactions("T9,A1,C1,1,0,2024-01-01,,") });
  await expect(bank.build()).rejects.toThrow(
    /accounted for": rows: 5 became 1; deposit_amount: 301\.1 became 1/,
  );
});

const many = (count, prefix, amount) =>
  Array.from({ length: count }, (_, n) => `${prefix}${n},A1,C1,${amount},0,2024-01-01,,`);

test("more than 5% in quarantine fails the build and shows why", async () => {
  const bank = await built("bank", {
    ...BANK,
    "transactions.csv": transactions(...many(95, "T", 1), ...many(5, "B", -1)),
  });
  bank.write({ "transactions.csv": transactions(...many(94, "T", 1), ...many(6, "B", -1)) });
  await expect(bank.build()).rejects.toThrow(
    /6 of 100 rows of transactions\.csv.*negative amount: 6 rows, first at row 96.*quarantine_share/s,
  );
});

test("a misread file is not hidden by a large history", async () => {
  const bank = await built("bank", {
    ...BANK,
    "transactions.csv": transactions(...many(2000, "T", 1)),
  });
  bank.write({ "transactions.csv": transactions(...ROWS, ...many(12, "B", -1)) });
  await expect(bank.build()).rejects.toThrow(/12 of 16 rows/);
});

import { expect, test } from "vitest";
import { TOTALS } from "../support/bank";
import { built, csv } from "../support/project";
import { workbook } from "../support/workbook";

const HEADER = [
  "Account No",
  "DATE",
  "TRANSACTION DETAILS",
  "CHQ.NO.",
  "VALUE DATE",
  "WITHDRAWAL AMT",
  "DEPOSIT AMT",
  "BALANCE AMT",
];
const coffee = (day) => ["0409'", day, "COFFEE", "", day, "3.50", "", ""];
const JANUARY = [
  coffee("2024-01-30"),
  coffee("2024-01-31"),
  coffee("2024-01-31"),
  ["77'", "2024-01-31", "PAY", "", "", "", "1,000.00", "1,250.00"],
];

test("identical lines are separate transactions, and overlapping exports merge, also across formats", async () => {
  const bank = await built("bank", { "bank_2024-01.csv": csv([HEADER, ...JANUARY]) });
  expect(await bank.sql(TOTALS)).toEqual([["4", "1000.00", "10.50"]]);
  const typed = (serial) => ["0409'", { date: serial }, "COFFEE", null, { date: serial }, 3.5];
  bank.write({
    "bank_2024-02.xlsx": workbook({
      "Account 409": [HEADER, typed(45322), typed(45322), typed(45322), typed(45323)],
    }),
  });
  expect((await bank.build()).sources.transactions).toMatchObject({
    loaded: 8,
    kept: 6,
    duplicate: 2,
  });
  expect(await bank.sql(TOTALS)).toEqual([["6", "1000.00", "17.50"]]);
  expect(await bank.sql("SELECT account_id FROM dim_account ORDER BY 1")).toEqual([
    ["0409"],
    ["77"],
  ]);
  expect(await bank.sql("SELECT client_id, transactions FROM kpi_clients")).toEqual([
    ["Unknown", "6"],
  ]);
  expect(
    await bank.sql("SELECT max(balance_after), count(balance_after) FROM fact_transaction"),
  ).toEqual([["1250.00", "1"]]);
});

test.each([
  [
    "Customer ID,Account No,Nom,Pays,Type client\nK1,0409,Zoé,France,particulier\nK1,77,Zoé,France,particulier\n",
    [["Zoé", "France", "4", "2"]],
  ],
  [
    "account_no,name,country\n77,Max,DE\n",
    [
      ["Max", "Germany", "1", "1"],
      ["Unknown", "Unknown", "3", "1"],
    ],
  ],
])("a clients file with account numbers names the owners", async (clients, expected) => {
  const { sql } = await built("bank", {
    "bank.csv": csv([HEADER, ...JANUARY]),
    "clients.csv": clients,
  });
  expect(
    await sql(
      "SELECT full_name, country, transactions, accounts_owned FROM kpi_clients ORDER BY 1",
    ),
  ).toEqual(expected);
});

test("one workbook can hold every table, and assay.yml sets currency and thresholds", async () => {
  const sheets = {
    Clients: [
      ["client_id", "name"],
      [1, "Zoé"],
    ],
    Comptes: [
      ["account_no", "customer_id"],
      [10, 1],
    ],
    Transactions: [
      ["account_no", "date", "deposit"],
      [10, { date: 45322 }, 60],
    ],
  };
  const { sql, manifest } = await built("bank", {
    "bank.xlsx": workbook(sheets),
    "assay.yml": "currency: XOF\nthresholds: { large_deposit: 50 }",
  });
  expect(
    await sql(
      "SELECT full_name, is_large_deposit FROM fact_transaction JOIN dim_client USING (client_sk)",
    ),
  ).toEqual([["Zoé", "true"]]);
  expect(manifest().report.currency).toBe("XOF");
});

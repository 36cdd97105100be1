import fc from "fast-check";
import { expect, test } from "vitest";
import { BANK, HEADER, LENIENT, ROWS, TOTALS, transactions } from "../support/bank";
import { built, project, snapshot } from "../support/project";

const MONTHS = "SELECT year, month, total_deposits FROM kpi_monthly WHERE total_deposits > 0 ORDER BY 1, 2";

async function load(bank, ...lines) {
  bank.write({ "transactions.csv": transactions(...lines) });
  return bank.build();
}

test("the same files again change nothing", async () => {
  const bank = await built("bank", BANK, { asOf: "2024-06-01" });
  const before = snapshot(bank.out);
  expect(await bank.build()).toMatchObject({ status: "unchanged", build: 1 });
  expect(snapshot(bank.out)).toEqual(before);
});

test("a file that goes A, B, A ends at A, and bronze keeps all three", async () => {
  const bank = await built("bank", BANK);
  await load(bank, "T1,A1,C1,999.00,0,2024-02-10,Online,0", ...ROWS.slice(1));
  expect(await bank.sql(MONTHS)).toEqual([
    ["2024", "1", "200.00"],
    ["2024", "2", "999.00"],
  ]);
  const { sources } = await load(bank, ...ROWS);
  expect(await bank.sql(MONTHS)).toEqual([
    ["2023", "12", "100.10"],
    ["2024", "1", "200.00"],
  ]);
  expect(sources.transactions).toMatchObject({ loaded: 12, kept: 4, superseded: 2, duplicate: 6 });
  expect(
    await bank.sql(
      "SELECT _batch, _file, _row, deposit_amount, _loaded_at IS NOT NULL FROM bronze.transactions WHERE transaction_id = 'T1' ORDER BY 1",
    ),
  ).toEqual(
    ["100.10", "999.00", "100.10"].map((amount, index) => [String(index + 1), "transactions.csv", "2", amount, "true"]),
  );
});

test("rows that a file has lost stay, and the summary says so", async () => {
  const bank = await built("bank", BANK);
  const { notices } = await load(bank, ...ROWS.slice(2), "T5,A1,C1,1.00,0,2022-05-01,,");
  expect(notices).toEqual([
    expect.stringMatching(
      /transactions\.csv has lost 2 rows.*deposit_amount 100\.10, withdrawal_amount 30\.20.*still count/,
    ),
  ]);
  expect(await bank.sql(TOTALS)).toEqual([["5", "301.10", "80.20"]]);

  bank.write({ "assay.yml": "load: replace" });
  expect((await bank.build()).sources.transactions).toMatchObject({ loaded: 7, kept: 3, superseded: 4 });
  expect((await load(bank, ROWS[2])).notices).toEqual([expect.stringMatching(/lost 2 rows.*no longer count/)]);
  expect(await bank.sql(TOTALS)).toEqual([["1", "200.00", "0.00"]]);
});

test("a quarantined row is listed once, and leaves when it is mended", async () => {
  const bad = ["B1,A1,C1,-5,0,2024-01-01,,", ",A1,C1,x,0,2024-01-01,,"];
  const bank = await built("bank", { ...BANK, ...LENIENT, "transactions.csv": transactions(ROWS[0], ...bad) });
  await load(bank, ...ROWS, ...bad);
  expect(await bank.sql("SELECT batch, row FROM quarantine ORDER BY row")).toEqual([
    ["2", "6"],
    ["2", "7"],
  ]);
  const { sources } = await load(bank, "B1,A1,C1,5,0,2024-01-01,,", "T1,A1,C1,oops,0,2023-12-31,,");
  expect(await bank.sql("SELECT reason FROM quarantine WHERE record LIKE '%B1%'")).toEqual([]);
  // T1's unreadable correction does not take the last good version away.
  expect(await bank.sql(TOTALS)).toEqual([["5", "305.10", "80.20"]]);
  expect(sources.transactions).toMatchObject({ loaded: 11, kept: 5, quarantined: 2 });
});

test("a new column flows on, and old batches read it as null", async () => {
  const bank = await built("bank", BANK);
  bank.write({ "transactions.csv": `${HEADER},Branch Code\nT5,A1,C1,1,0,2024-01-01,,,007\n` });
  await bank.build();
  for (const layer of ["bronze", "silver"]) {
    expect(await bank.sql(`SELECT branch_code, count(*) FROM ${layer}.transactions GROUP BY 1 ORDER BY 1`)).toEqual([
      ["007", "1"],
      [null, "4"],
    ]);
  }
});

test("real data replaces the sample, and the sample never joins real data", async () => {
  const bank = project("bank", BANK);
  await bank.build({ data: undefined });
  expect(await bank.build({ asOf: "2024-06-01" })).toMatchObject({
    sample: false,
    notices: [expect.stringMatching(/sample data was replaced/)],
  });
  expect(await bank.sql(TOTALS)).toEqual([["4", "300.10", "80.20"]]);
  expect(await bank.sql("SELECT count(*), max(client_sk) FROM dim_client")).toEqual([["3", "3"]]);
  await expect(bank.build({ data: undefined })).rejects.toThrow(/holds your own data/);
});

test("any split, order and repetition of the same rows gives the same gold", async () => {
  const row = fc.record({
    account: fc.constantFrom("A1", "A2", "A3", "A9"),
    client: fc.constantFrom("C1", "C2", "C9", ""),
    cents: fc.integer({ min: -900, max: 9000 }),
    day: fc.integer({ min: 0, max: 500 }),
  });
  const line = ({ account, client, cents, day }, id) =>
    [
      `T${id}`,
      account,
      client,
      ...(id % 2 ? [cents / 100, 0] : [0, cents / 100]),
      new Date(Date.UTC(2023, 0, day)).toISOString().slice(0, 10),
      "ATM",
      "0.10",
    ].join(",");
  const gold = async ({ sql }) => ({
    facts: await sql(`SELECT f.* EXCLUDE (client_sk, account_sk), c.client_id, a.account_id FROM fact_transaction f
      JOIN dim_client c USING (client_sk) JOIN dim_account a USING (account_sk) ORDER BY transaction_id`),
    clients: await sql("SELECT * EXCLUDE (client_sk) FROM kpi_clients ORDER BY client_id"),
    months: await sql("FROM kpi_monthly ORDER BY 1, 2"),
    refused: await sql("SELECT DISTINCT reason, record FROM quarantine ORDER BY 2"),
  });
  const placed = fc.array(fc.tuple(row, fc.array(fc.nat(3), { minLength: 1, maxLength: 3 }), fc.nat()), {
    minLength: 10,
    maxLength: 40,
  });
  await fc.assert(
    fc.asyncProperty(placed, async (cases) => {
      const lines = cases.map(([values, batches, rank], id) => ({ text: line(values, id), batches, rank }));
      const whole = await built("bank", {
        ...BANK,
        ...LENIENT,
        "transactions.csv": transactions(...lines.map(({ text }) => text)),
      });
      const split = project("bank", { ...BANK, ...LENIENT });
      for (const batch of [0, 1, 2, 3]) {
        await load(
          split,
          ...lines
            .toSorted((a, b) => a.rank - b.rank)
            .flatMap(({ text, batches }) => batches.filter((n) => n === batch).map(() => text)),
        );
      }
      expect(await gold(split)).toEqual(await gold(whole));
    }),
    { seed: 3, numRuns: 8, endOnFailure: true },
  );
});

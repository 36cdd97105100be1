import { expect } from "@playwright/test";
import { seeded } from "../test/support/random";
import { COUNTRIES, figures, figuresBy, selected, TYPES, YEARS } from "./support/bank-data";
import { cards, follow, marks, open, tableRows, test } from "./support/report";

function randomLink(random) {
  const link = new URLSearchParams();
  for (const [name, values] of Object.entries({
    country: COUNTRIES,
    year: YEARS,
    client_type: TYPES,
    channel: ["ATM", "Online"],
  })) {
    const key = random.next() < 0.25 ? `${name}!` : name;
    if (random.next() < 0.55)
      for (const value of random.some(values, values.length / 2)) link.append(key, value);
  }
  if (random.next() < 0.3) link.append("from", "2022-12-31");
  if (random.next() < 0.3) link.append("to", "2024-03-15");
  return link.toString();
}

const TABLE_MEASURES = ["avg_balance", "deposits", "withdrawals", "accounts"];
const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 6)));

for (const [seed, timezoneId] of ["Pacific/Auckland", "America/Los_Angeles"].entries()) {
  test.describe(timezoneId, () => {
    test.use({ timezoneId });

    test("every visual equals the figures worked out from the CSVs", async ({ page, bank }) => {
      const random = seeded(seed + 11);
      await open(page, `${bank.url}bank/`);
      for (const link of ["", ...Array.from({ length: 15 }, () => randomLink(random))]) {
        await follow(page, link);
        const rows = selected(link);
        const all = figures(rows);
        expect(await cards(page), link).toEqual({
          deposits: all.deposits,
          withdrawals: all.withdrawals,
          net: all.net,
          clients: all.clients,
        });
        expect(await marks(page, "monthly"), link).toEqual(
          figuresBy(rows, "month", ["deposits", "withdrawals"]),
        );
        expect(await marks(page, "map"), link).toEqual(
          figuresBy(selected(link, "country"), "country", ["clients"]),
        );
        expect(await marks(page, "types"), link).toEqual(
          figuresBy(selected(link, "client_type"), "client_type", ["clients"]),
        );

        const table = await tableRows(page, "clients");
        const byClient = figuresBy(rows, "client_id", TABLE_MEASURES);
        expect(table.pop().slice(-4), link).toEqual(near(TABLE_MEASURES.map((name) => all[name])));
        expect(table.length).toBeGreaterThanOrEqual(Math.min(all.clients, 8));
        for (const row of table) expect(row.slice(-4), link).toEqual(near(byClient[row[1]]));
        const largest = Object.values(byClient)
          .map((values) => values[1])
          .sort((a, b) => b - a);
        expect(table.map((row) => row[4])).toEqual(largest.slice(0, table.length));
      }
    });
  });
}

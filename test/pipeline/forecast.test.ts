import { expect, test } from "vitest";
import { createForecaster } from "../../pipeline/forecast/backtest";
import { completeMonths } from "../../pipeline/forecast/complete-months";
import { built, csv } from "../support/project";
import { seeded } from "../support/random";
import { FORECASTING, monthlySales, SHOP_DATA, shopDomain } from "../support/shop";

test("any domain can forecast; a short or zero series gets a statement instead", async () => {
  const sales = csv(monthlySales({ Rising: (n) => 100 + 10 * n, Idle: () => 0, New: (n) => (n > 20 ? 50 : 0) }));
  const { sql } = await built(shopDomain(FORECASTING), { ...SHOP_DATA, "sales.csv": sales });
  expect(
    await sql("SELECT product, month, amount, is_extrapolation FROM outlook WHERE method = 'linear' ORDER BY month"),
  ).toEqual([
    ["Rising", "2025-01-01", "340.00", "false"],
    ["Rising", "2025-02-01", "350.00", "false"],
    ["Rising", "2025-03-01", "360.00", "false"],
    ["Rising", "2025-04-01", "370.00", "true"],
  ]);
  expect(await sql("SELECT series, part FROM outlook_chart WHERE part IN ('short', 'zeros') ORDER BY 1")).toEqual([
    ["Idle", "zeros"],
    ["New", "short"],
  ]);
  expect(
    await sql(
      "SELECT DISTINCT actual - forecast FROM outlook_backtest WHERE product = 'Rising' AND method = 'last_month' ORDER BY 1",
    ),
  ).toEqual([["10.00"], ["20.00"], ["30.00"]]);
  expect(await sql("SELECT count(*) FROM outlook WHERE NOT amount BETWEEN lower AND upper")).toEqual([["0"]]);
});

test("nothing after an origin affects the choice or the forecast made at it", () => {
  const random = seeded(5);
  const past = Array.from({ length: 14 }, (_, n) => 100 + 8 * n + 30 * random.next());
  const [calm, wild] = [
    [200, 200, 200],
    [0, 9000, 1],
  ].map((future) => {
    const series = { firstMonth: 0, values: [...past, ...future] };
    return createForecaster([series]).forecast("auto", series, 14, 3);
  });
  expect(wild).toEqual(calm);
  expect(calm[2].upper - calm[2].lower).toBeGreaterThan(calm[0].upper - calm[0].lower);
});

test("a pilot with gaps and part months are not learned from", () => {
  const month = (name, first = "01", last = "28") => ({
    month: `${name}-01`,
    firstDay: `${name}-${first}`,
    lastDay: `${name}-${last}`,
  });
  const observed = [
    month("2023-09"),
    month("2023-12", "23", "23"),
    month("2024-01", "03"),
    month("2024-02"),
    month("2024-03"),
    month("2024-04", "01", "12"),
  ];
  expect(completeMonths(observed)).toEqual(["2024-01-01", "2024-02-01", "2024-03-01"]);
});

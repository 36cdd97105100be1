import path from "node:path";
import { addDays, addMonths, isMonthEnd } from "../../lib/calendar";
import { csv, temporaryFolder, writeFiles } from "./project";

const DOMAIN = {
  "domain.yml": `title: Random
sources:
  sales:
    key: id
    columns: { id: id, sold_on: date, shop: label, size: label, week: text, weekday: text, term: text, amount: integer, visits: integer }
  stock:
    key: id
    columns: { id: id, counted_on: date, shop: label, units: integer }
`,
  "gold/sales.sql": "SELECT * FROM silver.sales",
  "gold/stock.sql": "SELECT * FROM silver.stock",
  "report.yml": `facts:
  sales: { date: sold_on }
  stock: { date: counted_on }
dimensions:
  shop: { column: [sales.shop, stock.shop] }
  size: { column: sales.size, order: [Small, Medium, Large] }
  week: { column: sales.week }
  weekday: { column: sales.weekday }
  term: { column: sales.term }
measures:
  amount: { sum: sales.amount, format: integer }
  visits: { sum: sales.visits, format: integer }
  lines: { count: sales }
  units: { last: stock.units, format: integer }
pages:
  overview:
    visuals:
      - { type: cards, measures: [amount] }
`,
};

/**
 * A few shops over a random stretch of days. Each has the same visits every day, and some stop
 * counting stock.
 */
export function randomDomain(random) {
  const start = addDays("2023-01-01", random.below(365));
  const dates = Array.from({ length: 100 + random.below(500) }, (_, n) => addDays(start, n));
  const shops = ["Others", "Total", null, "Quay", "Mill", "Éden", "park"].slice(
    0,
    3 + random.below(5),
  );
  const least = random.one([0, 0, -4]);
  const sales = dates.flatMap((date) => {
    const weekday = new Date(date).getUTCDay();
    return shops.map((shop, index) => ({
      sold_on: date,
      shop,
      size: random.one(["Small", "Medium", "Large"]),
      week: `Week of ${addDays(date, -weekday)}`,
      weekday: `Day ${weekday}`,
      term: `Term ${addMonths(date, 1).slice(0, 4)}-${Math.floor((Number(addMonths(date, 1).slice(5, 7)) - 1) / 3)}`,
      amount: least + random.below(5 + index),
      visits: 1 + (index % 3),
    }));
  });
  const stock = shops.flatMap((shop, index) => {
    const closing = index % 2 ? random.one(dates) : dates.at(-1);
    const counted = dates.filter((date) => isMonthEnd(date) && date <= closing);
    return counted.map((date) => ({ counted_on: date, shop, units: 1 + random.below(50) }));
  });
  const file = (rows) =>
    csv([["id", ...Object.keys(rows[0])], ...rows.map((row, id) => [id, ...Object.values(row)])]);
  return {
    folder: writeFiles(path.join(temporaryFolder(), "random"), DOMAIN),
    files: { "sales.csv": file(sales), "stock.csv": file(stock) },
    sales,
    stock,
  };
}

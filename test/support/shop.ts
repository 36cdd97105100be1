import path from "node:path";
import { temporaryFolder, writeFiles } from "./project";

/** A small domain of our own, with two facts that share a dimension. */
const SHOP = {
  "domain.yml": `title: Shop
sources:
  stores:
    key: store
    columns: { store: id, region: label, area: integer }
  sales:
    key: id
    columns: { id: id, store: id, day: date, product: label, amount: money }
  stock:
    key: [store, day]
    columns: { store: id, day: date, units: integer }
`,
  "gold/stores.sql": "SELECT store, region, area FROM silver.stores",
  "gold/sales.sql": "SELECT id, store, day, product, amount FROM silver.sales",
  "gold/stock.sql": "SELECT store, day, units FROM silver.stock",
  "report.yml": `facts:
  sales: { date: day, joins: { stores: store } }
  stock: { date: day, joins: { stores: store } }
dimensions:
  region: { column: stores.region }
  product: { column: sales.product }
measures:
  revenue: { sum: sales.amount, format: money }
  tickets: { count: sales }
  basket: { avg: sales.amount }
  typical: { median: sales.amount }
  selling: { distinct: sales.store }
  area: { sum: stores.area, fact: sales }
  yield: { ratio: [revenue, area] }
  on_hand: { last: stock.units }
slicers: [region, product]
pages:
  overview:
    visuals:
      - { type: cards, measures: [revenue, on_hand] }
      - { type: bars, measures: revenue, by: month }
`,
};

export const SHOP_DATA = {
  "stores.csv": "store,region,area\n01,North,100\n02,North,50\n03,,10\n04,South,7\n",
  "sales.csv":
    "id,store,day,product,amount\n1,01,2024-01-05,Tea,0.10\n2,01,2024-02-05,Tea,0.20\n3,02,2024-02-29,O'Jam,4.00\n4,03,2025-01-01,Tea,8.01\n",
  "stock.csv":
    "store,day,units\n01,2024-01-31,5\n01,2024-02-29,7\n02,2024-02-29,1\n04,2024-02-29,2\n",
};

/** The shop's folder, with some files replaced or edited by a function. */
export function shopDomain(changes = {}) {
  const edited = Object.entries(changes).map(([name, change]) => [
    name,
    typeof change === "function" ? change(SHOP[name]) : change,
  ]);
  return writeFiles(path.join(temporaryFolder(), "shop"), {
    ...SHOP,
    ...Object.fromEntries(edited),
  });
}

export const FORECASTING = {
  "gold/outlook.sql": "SELECT product, day, amount FROM gold.sales",
  "gold/outlook.yml": "forecast: { date: day, value: amount, by: product, months: 4 }",
  "report.yml": (text) =>
    `${text}      - { type: forecast, title: "Outlook for {product|everything}", table: outlook, measures: revenue, by: product }\n`,
};

/** Two years of one sale a month for each product, by the month's number from 0. */
export function monthlySales(products) {
  const rows = Object.entries(products).flatMap(([product, amount]) =>
    Array.from({ length: 24 }, (_, n) => [
      `${product}${n}`,
      "01",
      new Date(Date.UTC(2023, n, 1)).toISOString().slice(0, 10),
      product,
      amount(n),
    ]),
  );
  return [["id", "store", "day", "product", "amount"], ...rows];
}

import path from "node:path";
import { addDays } from "../../lib/calendar";
import { PACKAGE_ROOT } from "../../pipeline/package";
import { csv } from "./project";
import { seeded } from "./random";

export const GALLERY = path.join(PACKAGE_ROOT, "test/cases/gallery");

const STORES = [
  ["Paris", "North", 48.86, 2.35],
  ["Paris", "North", 48.86, 2.35],
  ["Lille", "North", 50.63, 3.06],
  ["Nantes", "West", 47.22, -1.55],
  ["Bordeaux", "West", 44.84, -0.58],
  ["Lyon", "East", 45.76, 4.84],
  ["Nice", "East", 43.7, 7.27],
];
// Toys are sold at a loss.
const GOODS = [
  ["home_office", 0.6, { Desk: 190, Chair: 120, Lamp: 35 }],
  ["garden", 0.7, { Mower: 240, Hose: 25, Bench: 110 }],
  ["kitchen", 0.55, { Kettle: 40, Mixer: 90 }],
  ["toys", 1.25, { Kite: 30, Train: 70 }],
];
const STAGES = [
  "Ordered",
  "Ordered",
  "Ordered",
  "Ordered",
  "Packed",
  "Packed",
  "Packed",
  "Shipped",
  "Shipped",
  "Paid",
];

function makeSales() {
  const random = seeded(20);
  return Array.from({ length: 1500 }, (_, id) => {
    const [store, region, latitude, longitude] = random.one(STORES);
    const [category, costShare, prices] = random.one(GOODS);
    const product = random.one(Object.keys(prices));
    const units = random.one([1, 1, 1, 2, 2, 3, 4]);
    const cents = Math.round(units * prices[product] * (90 + 20 * random.next()));
    return {
      id,
      // From 1 January 2023 to 20 May 2025.
      sold_on: addDays("2023-01-01", id < 2 ? 870 * id : Math.floor(871 * random.next() ** 0.85)),
      ...{ store, region, category, product, units, latitude, longitude },
      channel: random.one(["W", "W", "W", "W", "S", "S", "S", "P", "P", ""]),
      stage: random.one(STAGES),
      customer: Math.floor(300 * random.next()),
      amount: cents / 100,
      cost: Math.round(cents * costShare * (0.85 + product.length / 30)) / 100,
    };
  });
}

const SALES = makeSales();

export function galleryFiles() {
  return { "sales.csv": csv([Object.keys(SALES[0]), ...SALES.map(Object.values)]) };
}

function memberOf(sale, name) {
  const [year, month] = sale.sold_on.split("-");
  const derived = {
    year,
    month: `${year}-${month}`,
    quarter: `${year}-Q${Math.ceil(month / 3)}`,
    quantity: sale.units,
  };
  return String(derived[name] ?? sale[name]);
}

function passes(sale, key, values) {
  if (key.endsWith(".min")) return sale.units >= Number(values[0]);
  if (key.endsWith(".max")) return sale.units <= Number(values[0]);
  return values.includes(memberOf(sale, key.replace("!", ""))) !== key.endsWith("!");
}

function salesUnder(link) {
  const filters = new URLSearchParams(link);
  return SALES.filter((sale) =>
    [...filters.keys()].every((key) => passes(sale, key, filters.getAll(key))),
  );
}

/** The measures under a link's filters, worked out from the rows without the product. */
export function totals(link = "") {
  const rows = salesUnder(link);
  const cents = (column) => rows.reduce((sum, sale) => sum + Math.round(100 * sale[column]), 0);
  const profit = cents("amount") - cents("cost");
  return {
    sales: cents("amount") / 100,
    costs: cents("cost") / 100,
    profit: profit / 100,
    margin: profit / cents("amount"),
    orders: rows.length,
    customers: new Set(rows.map(({ customer }) => customer)).size,
  };
}

/** The members that have rows under a link: in their order, or from the largest by a measure. */
export function membersOf(dimension, link = "", measure = "") {
  const members = [...new Set(salesUnder(link).map((sale) => memberOf(sale, dimension)))].sort();
  const size = (member) => totals(`${link}&${dimension}=${member}`)[measure] ?? 0;
  return members.sort((a, b) => size(b) - size(a));
}

import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../../pipeline/package";
import { BUNDLE_FOLDER } from "../../scripts/bundle-cli";
import { temporaryFolder, writeFiles } from "../support/project";
import { followTutorial } from "../support/tutorial";

const DOCS = path.join(PACKAGE_ROOT, "docs");

test("the tutorial's commands work, and print what it shows", async () => {
  const folder = writeFiles(temporaryFolder(), {
    "package.json": "{}",
    "node_modules/.bin/assay": `#!/bin/sh\nexec "${process.execPath}" "${path.join(BUNDLE_FOLDER, "assay.js")}" "$@"\n`,
  });
  fs.chmodSync(path.join(folder, "node_modules/.bin/assay"), 0o755);
  fs.cpSync(DOCS, path.join(folder, "node_modules/assay-bi/docs"), { recursive: true });
  expect(new Set(await followTutorial(folder))).toEqual(
    new Set(["sh", "text", "csv", "diff", "address"]),
  );
});

/** Read with no code of Assay's. Amounts are in cents. */
function ordersOf(file) {
  const cents = (amount) => Number(amount.replace(/[€.]/g, ""));
  const lines = fs.readFileSync(path.join(DOCS, "tutorial", file), "utf8").match(/^A-.*/gm);
  return lines.map((line) => {
    const [, date, region, , product, , sales, cost] = line.split(",");
    return {
      month: date.slice(0, 7),
      region,
      product,
      sales: cents(sales),
      profit: cents(sales) - cents(cost),
    };
  });
}

test("the tutorial's figures are the plain sums of its files", () => {
  const tutorial = fs.readFileSync(path.join(DOCS, "tutorial.md"), "utf8").replace(/\s+/g, " ");
  const [quarter, april] = ["orders-2025-Q1.csv", "orders-2025-04.csv"].map(ordersOf);
  const readable = [...quarter, ...april].filter(({ sales }) => !Number.isNaN(sales));
  const total = (orders, key = "sales") =>
    (orders.reduce((sum, order) => sum + order[key], 0) / 100).toFixed(2);
  const euros = (orders) => `€${total(orders).replace(/\d{3}\./, ",$&")}`;
  const groups = (orders, key) =>
    [...new Set(orders.map((order) => order[key]))].map((name) => [
      name,
      orders.filter((one) => one[key] === name),
    ]);
  const north = quarter.filter(({ region }) => region === "North");
  const figures = [
    `exact value, ${euros(quarter)}`,
    `${north.length} orders, worth ${euros(north)}`,
    `${total(north)},${north.length}`,
    ...groups(quarter, "product").map(
      ([name, orders]) => `${name} ${total(orders)} ${total(orders, "profit")}`,
    ),
    ...groups(readable, "month").map(
      ([name, orders]) => `${name} ${total(orders)} ${orders.length}`,
    ),
    `${total([...readable, { sales: 9000 }])} ${quarter.length + april.length}`,
  ];
  expect(figures).toHaveLength(13);
  expect(figures.filter((figure) => !tutorial.includes(figure))).toEqual([]);
});

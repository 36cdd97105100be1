import path from "node:path";
import { built, temporaryFolder, writeFiles } from "./project";

/** A domain of one source with a column of every type, for testing how files are read. */
export function itemsDomain(
  columns = "id: id, name: text, amount: money, day: date, at: timestamp, done: boolean, kind: label, country: country, units: integer, pin: secret",
) {
  return writeFiles(path.join(temporaryFolder(), "stock"), {
    "domain.yml": `title: Stock\nthresholds: { quarantine_share: 1 }\nsources:\n  items: { key: id, columns: { ${columns} } }\n`,
    "gold/items.sql": "SELECT id FROM silver.items",
    "report.yml":
      "facts: { items: {} }\nmeasures: { items: { count: items } }\npages: { main: { visuals: [{ type: cards, measures: items }] } }\n",
  });
}

export async function read(files, columns, domain = itemsDomain()) {
  const { sql } = await built(domain, files);
  return sql(`SELECT ${columns} FROM silver.items ORDER BY _batch, _row`);
}

import path from "node:path";
import { build } from "../../pipeline/build/build";
import { temporaryFolder, writeFiles } from "./project";

const DOMAIN = {
  "domain.yml": `title: Shop
sources:
  sales:
    key: id
    columns: { id: id, sold_on: date, region: label, amount: money, buyer: email, note: text }
`,
  "gold/fact_sale.sql": "SELECT id, sold_on, region, amount, buyer, note FROM silver.sales",
  "report.yml": `facts: { fact_sale: { date: sold_on } }
dimensions: { region: { column: fact_sale.region } }
measures: { takings: { sum: fact_sale.amount, format: money } }
slicers: [region, year]
pages:
  overview:
    visuals:
      - { type: cards, measures: takings }
      - { type: ranking, measures: takings, by: region, width: 6 }
`,
};

/**
 * A built report with one sale in each of three regions. `sell` gives them other amounts, and
 * builds again.
 */
export async function regionsProject(files = {}) {
  const root = temporaryFolder();
  const [domain, data, out] = ["shop", "data", "out"].map((name) => path.join(root, name));
  writeFiles(domain, { ...DOMAIN, ...files });
  function sell(amounts, note = "") {
    const rows = Object.entries(amounts).map(
      ([region, amount]) => `${region},2024-03-05,${region},${amount},a@example.org,${note}`,
    );
    writeFiles(data, { "sales.csv": ["id,sold_on,region,amount,buyer,note", ...rows].join("\n") });
    return build(domain, { data, out });
  }
  await sell({ North: "100.00", South: "50.00", West: "20.00" });
  return { domain, data, out, sell };
}

import { entry } from "../../lib/collections";
import type { PublishedTable } from "../../lib/model/manifest";
import type { Tally } from "../../lib/model/quality";
import { columnOf } from "../../lib/model/report";
import { identifier } from "../../lib/sql-text";
import type { BuildContext } from "../build/context";
import { measure } from "../checks/gold-probes";
import { differences } from "../checks/source-probes";
import { tableSql } from "../engines/sql";
import { AssayError } from "../errors";

/** Reads a published table back from its files. Its rows and every amount must equal those in gold. */
export async function verifyPublished({ draft, local }: BuildContext, table: PublishedTable): Promise<Tally> {
  const gold = `gold.${table.name}`;
  const published = table.fields.map(columnOf);
  const amounts = entry(draft.tables, gold).columns.filter(
    ({ name, type }) => type.startsWith("DECIMAL") && published.includes(name),
  );
  const sums = Object.fromEntries(amounts.map(({ name }) => [name, identifier(name)]));
  const found = await measure(local, identifier(table.name), "count(*)", sums);
  const faults = differences(await measure(local, tableSql(gold), "count(*)", sums), found);
  if (faults.length > 0)
    throw new AssayError(
      `The published ${table.name} does not add up to gold (${faults.join("; ")}), so nothing was published.`,
    );
  return found;
}

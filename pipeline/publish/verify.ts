import { mapValues } from "../../lib/collections";
import type { PublishedTable } from "../../lib/model/manifest";
import type { Tally } from "../../lib/model/quality";
import { identifier, literalList } from "../../lib/sql-text";
import type { PublishContext } from "../build/context";
import { exactPath } from "../engines/duckdb";
import { AssayError } from "../errors";
import { differences, measure } from "../silver/tally";
import type { Outbox } from "./outbox";

/** Offers a published table under its own name, read from the very files that the site will hold. */
export async function attachPublished(
  { local }: PublishContext,
  outbox: Outbox,
  { name, files }: PublishedTable,
): Promise<void> {
  const paths = literalList(files.map((file) => exactPath(outbox.locate(file.path))));
  await local.session.run(
    `CREATE OR REPLACE VIEW ${identifier(name)} AS FROM read_parquet([${paths}], hive_partitioning = false)`,
  );
}

/** A published table's rows, and the amounts that it holds, must equal those in gold. */
export async function verifyTotals(
  { local }: PublishContext,
  name: string,
  gold: Tally,
  rows: string,
  sums: Record<string, string>,
): Promise<void> {
  const expected = { rows: gold.rows, amounts: mapValues(sums, (_, column) => gold.amounts[column] ?? "0") };
  const faults = differences(expected, await measure(local, identifier(name), rows, sums));
  if (faults.length > 0)
    throw new AssayError(
      `The published ${name} does not add up to gold (${faults.join("; ")}), so nothing was published.`,
    );
}

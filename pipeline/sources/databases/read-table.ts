import { createHash } from "node:crypto";
import { entry } from "../../../lib/collections";
import type { Batch } from "../../batches/batch";
import { lastBatchOf } from "../../batches/plan";
import { generatedKeyOf } from "../../domain/domain";
import type { DatabaseSettings } from "../../domain/settings";
import { AssayError, suggest } from "../../errors";
import { headerRules } from "../../reading/header";
import { readRecords } from "../../reading/read-rows";
import type { Line } from "../../reading/sheet";
import type { Arrival, Reader } from "../arrival";
import type { Connection } from "./connection";

/** Equal for the same rows in any order. */
async function digestOf(connection: Connection, sql: string): Promise<string> {
  let total = 0n;
  for await (const rows of connection.batches(sql)) {
    for (const row of rows) total += createHash("sha256").update(JSON.stringify(row)).digest().readBigUInt64BE();
  }
  return total.toString(16);
}

async function scalar(connection: Connection, sql: string): Promise<string | null> {
  let value: string | null = null;
  for await (const rows of connection.batches(sql)) value = rows[0]?.[0] ?? value;
  return value;
}

/** A table's new rows as one batch, read in key order from one snapshot. */
export async function readTable(
  { bench, settings, source, batches }: Reader,
  connection: Connection,
  { table, cursor }: DatabaseSettings,
  origin: Pick<Batch, "file" | "reading">,
): Promise<Arrival | undefined> {
  const { quote } = connection;
  const from = table.split(".").map(quote).join(".");
  const rules = headerRules(source, entry(settings.sources, source.name).columns);
  const all = await connection.columns(from);
  // A secret is not even fetched.
  const columns = all.filter(({ name }) => !rules.isSecret(name));
  const header = columns.map(({ name }) => name);
  const layout = rules.layout(header, origin.file);
  const select = `SELECT ${header.map(quote).join(", ")} FROM ${from}`;
  const key = source.key.flatMap((name) => header[layout.indexOf(name)] ?? []);
  const earlier = lastBatchOf(batches, origin.file);
  const last = earlier?.reading === origin.reading ? earlier : undefined;

  let where = "";
  let position: Batch["position"];
  if (cursor) {
    const column = columns.find(({ name }) => name.toLowerCase() === cursor.toLowerCase());
    if (!column) throw new AssayError(`${origin.file} has no cursor column "${cursor}".${suggest(cursor, header)}`);
    const generated = generatedKeyOf(source);
    const isDeclared = rules.match(header).has(columns.indexOf(column));
    if (generated && !layout.includes(generated.name) && !isDeclared) {
      throw new AssayError(
        `${origin.file} has no ${generated.name}, so a new row that looks like an old one would be taken for it. Declare the cursor column "${column.name}" at ${source.place}.`,
      );
    }
    const compared = (operator: string, value: string): string =>
      `${quote(column.name)} ${operator} ${connection.literal(value, column)}`;
    // Rows may still arrive with the highest value already seen, or with none; a digest of those shows whether any did.
    const atEdge = (value: string): string => `${compared("=", value)} OR ${quote(column.name)} IS NULL`;
    const value = await scalar(connection, `SELECT max(${quote(column.name)}) FROM ${from}`);
    if (value !== null) position = { value, edge: await digestOf(connection, `${select} WHERE ${atEdge(value)}`) };
    if (last?.position) {
      const isEdgeUnchanged =
        (await digestOf(connection, `${select} WHERE ${atEdge(last.position.value)}`)) === last.position.edge;
      if (isEdgeUnchanged && value === last.position.value) return undefined;
      where = ` WHERE ${compared(">", last.position.value)}${isEdgeUnchanged ? "" : ` OR ${atEdge(last.position.value)}`}`;
    }
  }

  const hash = createHash("sha256").update(JSON.stringify([header, where]));
  async function* lines(): AsyncGenerator<Line[]> {
    let row = 0;
    for await (const rows of connection.batches(
      `${select}${where} ORDER BY ${(key.length > 0 ? key : header.slice(0, 1)).map(quote).join(", ")}`,
    )) {
      hash.update(JSON.stringify(rows));
      yield rows.map((cells) => ({ row: ++row, cells: cells.map((cell) => cell ?? undefined) }));
    }
  }
  const typedColumns = columns.flatMap(({ isNumber }, index) => (isNumber ? index : []));
  const decisions = where ? [{ text: "", detail: `rows past ${cursor} ${last?.position?.value}` }] : [];
  const rows = await readRecords(bench, origin.file, { header, decisions, typedColumns, lines }, rules);
  const digest = hash.digest("hex").slice(0, 16);
  if (digest === last?.hash) return undefined;
  return { rows, origin: { ...origin, hash: digest, position, isIncrement: where !== "" } };
}

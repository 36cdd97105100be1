import { sum } from "../../lib/collections";
import type { PublishedFile } from "../../lib/model/manifest";
import { identifier } from "../../lib/sql-text";
import type { PublishContext } from "../build/context";
import { countRows } from "../engines/engine";
import type { Outbox } from "./outbox";

/** The column to sort and split by. It need not be published: one called `_split` is left out. */
export interface Split {
  column: string;
  /** Cuts between months only, unless a month is too large, so that a new month leaves the old files as they are. */
  byMonth?: boolean;
}

interface Part {
  first: number;
  rows: number;
  low?: string;
  high?: string;
}

/** A table up to this size is one file. */
export const MOST_UNSPLIT_ROWS = 100_000;
const FEWEST_PART_ROWS = 20_000;
const USUAL_PARTS = 200;
/** Keeps a file under the 25 MiB that some hosts allow, for any row of a usual width. */
const MOST_PART_ROWS = 250_000;

/** Gathers runs of equal values, which come in order, into parts. A part with blanks has no bounds. */
function gather(runs: { value: string | null; rows: number }[], byMonth: boolean | undefined): Part[] {
  const parts: Part[] = [];
  const enough = Math.max(FEWEST_PART_ROWS, sum(runs.map(({ rows }) => rows)) / USUAL_PARTS);
  let next = 0;
  for (const { value, rows } of runs) {
    for (let left = rows; left > 0; ) {
      const last = parts.at(-1);
      const isSameMonth = byMonth && last?.high?.slice(0, 7) === value?.slice(0, 7);
      const taken = Math.min(left, MOST_PART_ROWS);
      const fits = last && value !== null && last.rows + taken <= MOST_PART_ROWS && (last.rows < enough || isSameMonth);
      if (fits) Object.assign(last, { rows: last.rows + taken, high: value });
      else parts.push({ first: next, rows: taken, low: value ?? undefined, high: value ?? undefined });
      next += taken;
      left -= taken;
    }
  }
  return parts;
}

/** Publishes a result in a fixed order, so that the same rows give the same files; a large one in several. */
export async function writeParts(
  { local }: PublishContext,
  outbox: Outbox,
  name: string,
  sql: string,
  split?: Split,
): Promise<PublishedFile[]> {
  const published = "SELECT COLUMNS(name -> name <> '_split')";
  if ((await countRows(local, `(${sql})`)) <= (split ? MOST_UNSPLIT_ROWS : MOST_PART_ROWS))
    return [await outbox.addParquet(name, `${published} FROM (${sql}) ORDER BY ALL`)];

  const column = split && identifier(split.column);
  const others = (await local.columns(sql))
    .filter((other) => other.name !== split?.column)
    .map((other) => identifier(other.name));
  await local.hold("work.sorted", `FROM (${sql}) ORDER BY ${[...(column ? [column] : []), ...others].join(", ")}`);
  const runs = await local.rows(
    `SELECT ${column ?? "NULL"} AS value, count(*) AS n FROM work.sorted GROUP BY 1 ORDER BY 1`,
  );
  const parts = gather(
    runs.map(({ value = null, n }) => ({ value, rows: Number(n) })),
    split?.byMonth,
  );
  const files = await outbox.addParquets(
    name,
    parts.map(({ first, rows }) => `${published} FROM work.sorted WHERE rowid >= ${first} AND rowid < ${first + rows}`),
  );
  await local.release("work.sorted");
  return files.map((file, index) => ({ ...file, low: parts[index]?.low, high: parts[index]?.high }));
}

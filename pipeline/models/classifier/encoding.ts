import { randomUUID } from "node:crypto";
import { unique } from "../../../lib/collections";
import { identifier, literalList } from "../../../lib/sql-text";
import type { Session } from "../../engines/duckdb-session";
import type { Column } from "../../engines/engine";
import { type Matrix, MISSING, OTHER } from "./trees";

/** How one feature becomes a byte: by the upper edges of its bins, or by its place among the categories. */
export type Encoder = { name: string; edges: number[] } | { name: string; categories: string[] };

/** A double holds six bytes exactly, and crosses into JavaScript far faster than six values do. */
const BYTES_PER_WORD = 6;

/** Learns each feature's bins from the training rows alone. */
export async function fitEncoders(session: Session, rows: string, features: Column[]): Promise<Encoder[]> {
  const encoders: Encoder[] = [];
  for (const { name, type } of features) {
    const column = identifier(name);
    const values = async (sql: string): Promise<string[]> => (await session.rows(sql)).flatMap(({ v }) => v ?? []);
    if (!/^(DECIMAL|DOUBLE|FLOAT|\w*INT)/.test(type)) {
      const commonest = `SELECT CAST(${column} AS VARCHAR) AS v FROM ${rows} WHERE v IS NOT NULL GROUP BY v ORDER BY count(*) DESC, v LIMIT ${OTHER}`;
      encoders.push({ name, categories: await values(commonest) });
      continue;
    }
    const shares = Array.from({ length: MISSING - 1 }, (_, index) => (index + 1) / MISSING);
    const edges = await values(
      `SELECT unnest(quantile_disc(CAST(${column} AS DOUBLE), [${shares}])) AS v FROM ${rows} WHERE isfinite(CAST(${column} AS DOUBLE))`,
    );
    encoders.push({ name, edges: unique(edges.map(Number)) });
  }
  return encoders;
}

function searchSql(column: string, edges: number[], low: number, high: number): string {
  if (low === high) return String(low);
  const middle = (low + high) >> 1;
  return `CASE WHEN ${column} <= ${edges[middle]?.toExponential()} THEN ${searchSql(column, edges, low, middle)} ELSE ${searchSql(column, edges, middle + 1, high)} END`;
}

/** The columns `_word0`, `_word1`, … that hold a row's bins, computed in the engine. */
export async function wordsSql(
  session: Session,
  encoders: Encoder[],
  from: string,
): Promise<(carried: string) => string> {
  const bins: string[] = [];
  const inputs: string[] = [];
  for (const [index, encoder] of encoders.entries()) {
    const input = `_input${index}`;
    inputs.push(`CAST(${identifier(encoder.name)} AS ${"edges" in encoder ? "DOUBLE" : "VARCHAR"}) AS ${input}`);
    if ("edges" in encoder)
      bins.push(
        `CASE WHEN ${input} IS NULL THEN ${MISSING} ELSE ${searchSql(input, encoder.edges, 0, encoder.edges.length)} END`,
      );
    else if (encoder.categories.length === 0) bins.push(String(MISSING));
    else {
      const type = identifier(randomUUID());
      await session.run(`CREATE TYPE ${type} AS ENUM (${literalList(encoder.categories)})`);
      bins.push(
        `CASE WHEN ${input} IS NULL THEN ${MISSING} ELSE coalesce(enum_code(try_cast(${input} AS ${type})), ${OTHER}) END`,
      );
    }
  }
  const words = Array.from({ length: Math.ceil(bins.length / BYTES_PER_WORD) }, (_, word) => {
    const terms = bins
      .slice(word * BYTES_PER_WORD, (word + 1) * BYTES_PER_WORD)
      .map((bin, place) => `CAST(${bin} AS DOUBLE) * ${256 ** place}`);
    return `${terms.join(" + ")} AS _word${word}`;
  });
  return (carried) =>
    `SELECT ${words.join(", ")}${carried && `, ${carried}`} FROM (SELECT *, ${inputs.join(", ")} FROM ${from})`;
}

/** Streams a query whose first columns are words, a chunk at a time. */
export async function* readMatrices(session: Session, sql: string, features: number): AsyncGenerator<Matrix> {
  const result = await session.connection.stream(sql);
  for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
    const { rowCount } = chunk;
    const bins = new Uint8Array(rowCount * features);
    for (let first = 0; first < features; first += BYTES_PER_WORD) {
      const words = chunk.getColumnValues(first / BYTES_PER_WORD) as number[];
      const last = Math.min(first + BYTES_PER_WORD, features);
      for (let row = 0; row < rowCount; row++) {
        // Storing into a byte array keeps the lowest byte.
        for (let feature = first, word = words[row] as number; feature < last; feature++, word /= 256)
          bins[row * features + feature] = word;
      }
    }
    yield { bins, features };
  }
}

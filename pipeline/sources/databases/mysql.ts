import { once } from "node:events";
import mysql, { type TypeCastField } from "mysql2";
import { BATCH_ROWS, type Cells, CONNECT_TIMEOUT_MS, type Connection } from "./connection";

const { DECIMAL, NEWDECIMAL, FLOAT, DOUBLE, TINY, SHORT, LONG, INT24, LONGLONG } = mysql.Types;
const NUMBER_TYPES = [DECIMAL, NEWDECIMAL, FLOAT, DOUBLE, TINY, SHORT, LONG, INT24, LONGLONG];

function asText(field: TypeCastField): string | null {
  if (field.type !== "BIT") return field.string("utf8");
  const bytes = field.buffer();
  return bytes && BigInt(`0x${bytes.toString("hex")}`).toString();
}

export async function connectMysql(url: string): Promise<Connection> {
  const connection = mysql.createConnection({
    uri: url.replace(/^mariadb:/, "mysql:"),
    connectTimeout: CONNECT_TIMEOUT_MS,
    rowsAsArray: true,
    typeCast: asText,
  });
  // A streamed query is not told when its connection is lost.
  const lost = once(connection, "error").then(([error]) => Promise.reject(error));
  lost.catch(() => undefined);
  connection.on("error", () => undefined);
  const client = connection.promise();
  await client.query("SET time_zone = '+00:00'");
  await client.query("SET SESSION TRANSACTION ISOLATION LEVEL REPEATABLE READ");
  await client.query("START TRANSACTION WITH CONSISTENT SNAPSHOT, READ ONLY");
  return {
    quote: (name) => mysql.escapeId(name, true),
    // Compared with text, a big integer would be rounded to a float.
    literal: (value, { isNumber }) => (isNumber && /^-?[\d.]+$/.test(value) ? value : mysql.escape(value)),
    async columns(table) {
      const [, fields] = await client.query(`SELECT * FROM ${table} LIMIT 0`);
      return fields.map(({ name, columnType }) => ({ name, isNumber: NUMBER_TYPES.includes(columnType ?? -1) }));
    },
    async *batches(sql) {
      const stream = connection.query(sql).stream({ highWaterMark: BATCH_ROWS });
      lost.catch((error: Error) => stream.destroy(error));
      let batch: Cells[] = [];
      for await (const row of stream as AsyncIterable<Cells>) {
        if (batch.push(row) < BATCH_ROWS) continue;
        yield batch;
        batch = [];
      }
      yield batch;
    },
    close: async () => connection.destroy(),
  };
}

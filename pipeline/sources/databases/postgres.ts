import pg from "pg";
import { BATCH_ROWS, type Cells, CONNECT_TIMEOUT_MS, type Connection } from "./connection";

const { NUMERIC, FLOAT4, FLOAT8 } = pg.types.builtins;

export async function connectPostgres(url: string): Promise<Connection> {
  const client = new pg.Client({
    connectionString: url,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    keepAlive: true,
    types: { getTypeParser: () => String },
  });
  // The query that is waiting gets the same error.
  client.on("error", () => undefined);
  await client.connect();
  await client.query("SET DateStyle = ISO; SET TIME ZONE 'UTC'; BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY");
  return {
    quote: pg.escapeIdentifier,
    literal: pg.escapeLiteral,
    async columns(table) {
      const { fields } = await client.query(`SELECT * FROM ${table} LIMIT 0`);
      return fields.map(({ name, dataTypeID }) => ({ name, isNumber: [NUMERIC, FLOAT4, FLOAT8].includes(dataTypeID) }));
    },
    async *batches(sql) {
      await client.query(`DECLARE assay_rows NO SCROLL CURSOR FOR ${sql}`);
      for (;;) {
        const { rows } = await client.query<Cells>({ text: `FETCH ${BATCH_ROWS} FROM assay_rows`, rowMode: "array" });
        if (rows.length === 0) break;
        yield rows;
      }
      await client.query("CLOSE assay_rows");
    },
    close: () => client.end(),
  };
}

import { randomUUID } from "node:crypto";
import { Client, credentials, Metadata, type ServiceError, status } from "@grpc/grpc-js";
import { type DataType, Type, tableFromIPC } from "@uwdata/flechette";
import protobuf from "protobufjs";
import type { Row } from "../../../lib/query/query";
import { AssayError, UsageError } from "../../errors";

/** The few fields of the Spark Connect protocol that running SQL takes. Only their numbers go over the wire. */
const { root } = protobuf.parse(`
  syntax = "proto3";
  message User { string id = 1; }
  message Sql { string text = 1; }
  message Relation { Sql sql = 10; }
  message Write { Relation input = 1; string format = 2; string path = 3; int32 mode = 5; repeated string partitions = 7; }
  message Command { Write write = 2; }
  message Plan { Relation root = 1; Command command = 2; }
  message Request { string session = 1; User user = 2; Plan plan = 3; }
  message Batch { bytes arrow = 2; }
  message Response { Batch batch = 2; }
`);
const [REQUEST, RESPONSE] = [root.lookupType("Request"), root.lookupType("Response")];
const SERVICE = "/spark.connect.SparkConnectService";
const OVERWRITE = 2;
const CONNECT_TIMEOUT_MS = 15_000;

export interface SparkSession {
  /** Runs Spark SQL. Values come as text, written as DuckDB writes them. */
  run(sql: string): Promise<Row[]>;
  /** Writes a result as Parquet, with a folder for each value of the `partitions` columns. */
  save(sql: string, path: string, partitions: string[]): Promise<unknown>;
  close(): Promise<void>;
}

function asText(value: unknown, type: DataType): string | null {
  if (value === null) return null;
  if (type.typeId === Type.Date) return new Date(value as number).toISOString().slice(0, 10);
  if (type.typeId === Type.Timestamp)
    return new Date(value as number)
      .toISOString()
      .replace("T", " ")
      .replace(/\.?0*Z$/, "");
  if (type.typeId !== Type.Decimal || type.scale === 0) return String(value);
  const digits = String(value)
    .replace("-", "")
    .padStart(type.scale + 1, "0");
  return `${String(value).startsWith("-") ? "-" : ""}${digits.slice(0, -type.scale)}.${digits.slice(-type.scale)}`;
}

function rowsOf(arrow: Uint8Array): Row[] {
  // Copied, because Arrow's buffers must start on an even boundary.
  const table = tableFromIPC(Uint8Array.from(arrow), { useBigInt: true, useDecimalInt: true });
  const rows = table.toArray() as Record<string, unknown>[];
  return rows.map((row) =>
    Object.fromEntries(table.schema.fields.map(({ name, type }) => [name, asText(row[name], type)])),
  );
}

/** `address` is `sc://host[:port][/;use_ssl=true]`. A token comes from SPARK_CONNECT_TOKEN, never from an argument. */
export async function connectToSpark(address: string): Promise<SparkSession> {
  const [, host, port = "15002", useSsl] =
    address.match(/^sc:\/\/([\w.-]+|\[[\w:]+\])(?::(\d+))?\/?(;use_ssl=true)?$/) ?? [];
  if (!host)
    throw new UsageError(
      "--spark takes the address of a Spark Connect server, such as sc://localhost:15002. Spark's start-connect-server.sh starts one on any master.",
    );
  const options = {
    "grpc.max_receive_message_length": -1,
    "grpc.keepalive_time_ms": 300_000,
    "grpc.enable_http_proxy": 0,
  };
  const client = new Client(
    `${host}:${port}`,
    useSsl ? credentials.createSsl() : credentials.createInsecure(),
    options,
  );
  const metadata = new Metadata();
  if (process.env.SPARK_CONNECT_TOKEN) metadata.set("authorization", `Bearer ${process.env.SPARK_CONNECT_TOKEN}`);
  const identity = { session: randomUUID(), user: { id: "assay" } };
  const encode = (request: object): Buffer => Buffer.from(REQUEST.encode(request).finish());
  const decode = (bytes: Buffer): { batch?: { arrow: Uint8Array } } => RESPONSE.decode(bytes) as object;
  const lost = (what: string): AssayError =>
    new AssayError(
      `Spark at ${address} ${what}. Nothing was published; the last good build stays. Check the server, then build again.`,
    );

  await new Promise<void>((resolve, reject) => {
    client.waitForReady(Date.now() + CONNECT_TIMEOUT_MS, (error) =>
      error ? reject(lost("cannot be reached")) : resolve(),
    );
  }).catch((error: unknown) => {
    client.close();
    throw error;
  });

  async function execute(plan: object): Promise<Row[]> {
    const rows: Row[] = [];
    try {
      const request = { ...identity, plan };
      for await (const { batch } of client.makeServerStreamRequest(
        `${SERVICE}/ExecutePlan`,
        encode,
        decode,
        request,
        metadata,
      )) {
        if (batch) for (const row of rowsOf(batch.arrow)) rows.push(row);
      }
    } catch (error) {
      const { code, details } = error as ServiceError;
      const isGone =
        code === status.UNAVAILABLE ||
        code === status.CANCELLED ||
        /SparkContext.* (stopped|shut down)|RST_STREAM/.test(details);
      if (isGone) throw lost(`stopped answering (${details.split("\n")[0]})`);
      // What follows is the query plan.
      throw code === undefined
        ? error
        : new Error(`Spark: ${details.split(/;\n|\n\s*JVM stacktrace/)[0]?.slice(0, 1500)}`);
    }
    return rows;
  }

  return {
    run: (text) => execute({ root: { sql: { text } } }),
    save(text, path, partitions) {
      const write = { input: { sql: { text } }, format: "parquet", path, mode: OVERWRITE, partitions };
      return execute({ command: { write } });
    },
    async close() {
      await new Promise((resolve) =>
        client.makeUnaryRequest(
          `${SERVICE}/ReleaseSession`,
          encode,
          decode,
          identity,
          metadata,
          { deadline: Date.now() + 5000 },
          resolve,
        ),
      );
      client.close();
    },
  };
}

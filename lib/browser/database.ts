import { AsyncDuckDB, type AsyncDuckDBConnection, VoidLogger } from "@duckdb/duckdb-wasm";
import startParquet, { readParquet } from "parquet-wasm/esm";
import type { PublishedTable } from "../model/manifest";
import type { Plan } from "../query/compile";
import type { Row } from "../query/query";
import { download, downloadWasm } from "./download";
import type { EngineFiles } from "./protocol";

export interface Database {
  run(plan: Plan): Promise<Row[]>;
}

async function startDuckDb(engineUrl: string, files: EngineFiles): Promise<AsyncDuckDBConnection> {
  const worker = new Worker(engineUrl + files.duckdbWorker);
  const crashed = new Promise<never>((_, reject) => {
    worker.addEventListener("error", () => reject(new Error("The query engine could not start.")));
  });
  const duckdb = new AsyncDuckDB(new VoidLogger(), worker);
  const wasm = await Promise.race([downloadWasm(engineUrl + files.duckdb), crashed]);
  const url = URL.createObjectURL(await wasm.blob());
  await Promise.race([duckdb.instantiate(url), crashed]);
  URL.revokeObjectURL(url);
  const connection = await duckdb.connect();
  // An extension would be fetched from another origin.
  await connection.query("SET autoinstall_known_extensions = false; SET autoload_known_extensions = false");
  return connection;
}

/** DuckDB-WASM has no Parquet reader inside, so files are decoded here, while it starts, and handed over as Arrow. */
export function openDatabase(engineUrl: string, files: EngineFiles, reportUrl: string): Database {
  const connecting = startDuckDb(engineUrl, files);
  const decoder = startParquet({ module_or_path: downloadWasm(engineUrl + files.parquet) });
  const loading = new Map<string, Promise<void>>();

  async function load(table: PublishedTable): Promise<void> {
    for (const [index, file] of table.files.entries()) {
      const [bytes] = await Promise.all([download(reportUrl + file.path).then((r) => r.arrayBuffer()), decoder]);
      const arrow = readParquet(new Uint8Array(bytes), { batchSize: 122_880 }).intoIPCStream();
      await (await connecting).insertArrowFromIPCStream(arrow, { name: table.name, create: index === 0 });
    }
  }

  return {
    async run(plan) {
      for (const table of plan.tables) if (!loading.has(table.name)) loading.set(table.name, load(table));
      await Promise.all(plan.tables.map((table) => loading.get(table.name)));
      const result = await (await connecting).query(plan.sql);
      return result.toArray().map((row: { toJSON(): Row }) => row.toJSON());
    },
  };
}

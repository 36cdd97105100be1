// npm run bench:cluster [-- <rows>]: Kafka's throughput and delay, and DuckDB beside Spark on one bank build.

import { remove } from "../pipeline/files";
import { ensureApp } from "../scripts/build-app";
import { startSpark } from "../scripts/cluster";
import { buildBank, generate } from "./builds";
import { record, WORK_FOLDER } from "./results";
import { measureStream } from "./stream";

async function compareEngines(transactions: number): Promise<object> {
  const folders = await generate(transactions);
  const duckdb = await buildBank(folders);
  const cluster = await startSpark();
  try {
    const spark = await buildBank(
      { ...folders, out: `${folders.out}-spark` },
      "--engine",
      "spark",
      "--spark",
      cluster.address,
    );
    return { transactions, duckdb, spark, sparkVsDuckDb: spark.seconds / duckdb.seconds };
  } finally {
    await cluster.stop();
  }
}

await ensureApp();
record("stream", await measureStream());
record("engines", await compareEngines(Number(process.argv[2] ?? 10_000_000)));
remove(WORK_FOLDER);

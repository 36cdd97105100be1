// npm run bench:cluster [-- <rows>]: Kafka's throughput and delay, and DuckDB beside Spark on one
// bank build.

import assert from "node:assert/strict";
import type { Tally } from "../lib/model/quality";
import { remove } from "../pipeline/files";
import { requireBuild } from "../pipeline/warehouse/records";
import { warehouseOf } from "../pipeline/warehouse/warehouse";
import { ensureApp } from "../scripts/build-app";
import { startSpark } from "../scripts/cluster/spark";
import { buildBank, generate } from "./builds";
import { record, WORK_FOLDER } from "./results";
import { measureStream } from "./stream";

async function publishedTotals(out: string): Promise<Tally[]> {
  return Object.values(
    (await requireBuild(warehouseOf(out, "bank"))).publication?.tables ?? {},
  ).map(({ tally }) => tally);
}

async function compareEngines(transactions: number): Promise<object> {
  const folders = await generate(transactions);
  const duckdb = await buildBank(folders);
  const cluster = await startSpark();
  try {
    const out = `${folders.out}-spark`;
    const spark = await buildBank(
      { ...folders, out },
      "--engine",
      "spark",
      "--spark",
      cluster.address,
    );
    assert.deepEqual(await publishedTotals(out), await publishedTotals(folders.out));
    return { transactions, duckdb, spark, sparkVsDuckDb: spark.seconds / duckdb.seconds };
  } finally {
    await cluster.stop();
  }
}

await ensureApp();
record("stream", await measureStream());
record("engines", await compareEngines(Number(process.argv[2] ?? 10_000_000)));
remove(WORK_FOLDER);

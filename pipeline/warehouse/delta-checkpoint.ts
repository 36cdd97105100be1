import fs from "node:fs";
import path from "node:path";
import { literal } from "../../lib/sql-text";
import { exactPath } from "../engines/duckdb";
import { openSession } from "../engines/duckdb-session";
import { flush, listFolder, remove, writeAtomically } from "../files";
import { commitFiles, restate } from "./delta-log";

const MOST_COMMITS = 50;

const TEXTS = "MAP(VARCHAR, VARCHAR)";
/** A checkpoint has one row for each action, and one column for each kind of action. */
const ACTION_TYPES = {
  txn: "STRUCT(appId VARCHAR, version BIGINT, lastUpdated BIGINT)",
  add: `STRUCT(path VARCHAR, partitionValues ${TEXTS}, size BIGINT, modificationTime BIGINT, dataChange BOOLEAN, stats VARCHAR)`,
  remove: "STRUCT(path VARCHAR, deletionTimestamp BIGINT, dataChange BOOLEAN)",
  metaData: `STRUCT(id VARCHAR, name VARCHAR, description VARCHAR, format STRUCT(provider VARCHAR, options ${TEXTS}), schemaString VARCHAR, partitionColumns VARCHAR[], configuration ${TEXTS}, createdTime BIGINT)`,
  protocol: "STRUCT(minReaderVersion INTEGER, minWriterVersion INTEGER)",
};

/** Gives the number of actions. */
async function writeCheckpoint(commit: string, target: string): Promise<number> {
  const types = Object.entries(ACTION_TYPES).map(([name, type]) => `${name}: '${type}'`);
  const actions = `FROM read_ndjson(${literal(exactPath(commit))}, columns = {${types.join(", ")}}, hive_partitioning = false)
    WHERE add IS NOT NULL OR metaData IS NOT NULL OR protocol IS NOT NULL`;
  const temporary = path.join(path.dirname(target), ".checkpoint.tmp");
  const session = await openSession();
  const [written] = await session
    .rows(`COPY (${actions}) TO ${literal(temporary)} (FORMAT parquet)`)
    .finally(session.close);
  flush(temporary);
  fs.renameSync(temporary, target);
  return Number(written?.Count);
}

/** Replaces a long Delta log with a checkpoint. The table reads the same after each step, so the process may die on any. */
export async function shortenDeltaLog(folder: string): Promise<void> {
  if (commitFiles(folder).length <= MOST_COMMITS) return;
  const commit = restate(folder);
  const [log, version] = [path.dirname(commit), path.basename(commit, ".json")];
  const size = await writeCheckpoint(commit, path.join(log, `${version}.checkpoint.parquet`));
  writeAtomically(path.join(log, "_last_checkpoint"), JSON.stringify({ version: Number(version), size }));
  for (const name of listFolder(log)) if (/^\d{20}\./.test(name) && name < version) remove(path.join(log, name));
}

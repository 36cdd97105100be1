import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import type { Column, Table } from "../engines/engine";
import { fingerprint, listFolder, writeAtomically } from "../files";
import { VERSION } from "../package";

interface FileAction {
  path: string;
  [key: string]: unknown;
}

/** The actions of the Delta Lake protocol that a plain, unpartitioned table needs. */
interface Action {
  protocol?: { minReaderVersion: number; minWriterVersion: number };
  metaData?: { id: string; schemaString: string; [key: string]: unknown };
  add?: FileAction;
  remove?: FileAction;
  commitInfo?: { userMetadata?: string; [key: string]: unknown };
}

const PROTOCOL: Action = { protocol: { minReaderVersion: 1, minWriterVersion: 2 } };

const DELTA_TYPES: Record<string, string> = { VARCHAR: "string", BIGINT: "long", SMALLINT: "short", TINYINT: "byte" };

function schemaString(columns: Column[]): string {
  const fields = columns.map(({ name, type }) => ({
    name,
    type: DELTA_TYPES[type] ?? type.toLowerCase(),
    nullable: true,
    metadata: {},
  }));
  return JSON.stringify({ type: "struct", fields });
}

function readCommit(file: string): Action[] {
  return fs
    .readFileSync(file, "utf8")
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line) as Action);
}

/** A log's present state. Live files go by their bare names, which are unique. */
export function replay(commits: string[]): { metaData: Action["metaData"]; live: Map<string, FileAction> } {
  const live = new Map<string, FileAction>();
  let metaData: Action["metaData"];
  for (const action of commits.flatMap(readCommit)) {
    metaData = action.metaData ?? metaData;
    if (action.remove) live.delete(path.posix.basename(action.remove.path));
    if (action.add) live.set(path.posix.basename(action.add.path), action.add);
  }
  return { metaData, live };
}

export function commitFiles(folder: string): string[] {
  const log = path.join(folder, "_delta_log");
  return listFolder(log)
    .filter((name) => /^\d{20}\.json$/.test(name))
    .map((name) => path.join(log, name));
}

/** Gives the new commit's file. `state` says what the table is after it. */
function append(folder: string, state: string | undefined, actions: Action[]): string {
  const last = commitFiles(folder).at(-1);
  const version = last ? Number(path.basename(last, ".json")) + 1 : 0;
  const file = path.join(folder, "_delta_log", `${String(version).padStart(20, "0")}.json`);
  const commitInfo = {
    timestamp: Date.now(),
    operation: "WRITE",
    operationParameters: {},
    engineInfo: `Assay ${VERSION}`,
    userMetadata: state,
  };
  writeAtomically(file, [{ commitInfo }, ...actions].map((action) => `${JSON.stringify(action)}\n`).join(""));
  return file;
}

function stateAfter(commits: string[]): string | undefined {
  return commits
    .slice(-1)
    .flatMap(readCommit)
    .find(({ commitInfo }) => commitInfo)?.commitInfo?.userMetadata;
}

/** Appends a commit that changes nothing but states the whole table, so that `replay` needs none before it. */
export function restate(folder: string): string {
  const commits = commitFiles(folder);
  const { metaData, live } = replay(commits);
  const files = [...live.values()].map((add) => ({ add: { ...add, dataChange: false } }));
  return append(folder, stateAfter(commits), [PROTOCOL, { metaData }, ...files]);
}

/**
 * Appends the one commit that makes the Delta table in `folder` equal to `table`, if it is not already.
 * `pathOf` says how the log refers to a file.
 */
export function syncDeltaLog(
  folder: string,
  table: Table,
  pathOf: (file: string) => string = path.posix.basename,
): void {
  const commits = commitFiles(folder);
  const state = `assay ${fingerprint(table.columns, table.files)}`;
  if (stateAfter(commits) === state) return;

  const { metaData, live } = replay(commits);
  const timestamp = Date.now();
  const schema = schemaString(table.columns);
  const wanted = new Map(table.files.map((file) => [pathOf(file.path), file]));
  const actions = commits.length === 0 ? [PROTOCOL] : [];
  if (metaData?.schemaString !== schema) {
    const created = {
      id: randomUUID(),
      format: { provider: "parquet", options: {} },
      partitionColumns: [],
      configuration: {},
      createdTime: timestamp,
    };
    actions.push({ metaData: { ...(metaData ?? created), schemaString: schema } });
  }
  for (const file of live.keys()) {
    if (!wanted.has(file)) actions.push({ remove: { path: file, deletionTimestamp: timestamp, dataChange: true } });
  }
  for (const [file, { bytes, rows }] of wanted) {
    const stats = JSON.stringify({ numRecords: rows });
    if (!live.has(file))
      actions.push({
        add: { path: file, partitionValues: {}, size: bytes, modificationTime: timestamp, dataChange: true, stats },
      });
  }
  append(folder, state, actions);
}

import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { literal } from "../../../lib/sql-text";
import { AssayError, messageOf } from "../../errors";
import { flush, listFolder, remove } from "../../files";
import { commitFiles, replay, syncDeltaLog } from "../../warehouse/delta-log";
import { type DuckDbEngine, exactPath } from "../duckdb";
import { type Column, type DataFile, type Engine, firstRow, type Table } from "../engine";
import { alignedColumns, sameValues, storedType, tableSql } from "../sql";
import { connectToSpark } from "./connect";
import { fromSparkType, sparkName, sparkString, toSpark, viewName } from "./dialect";

/** What makes Spark's results those of DuckDB, whatever the cluster's own defaults are. */
const SETTINGS = {
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.ansi.enabled": "true",
  "spark.sql.variable.substitute": "false",
  "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
  "spark.sql.parquet.datetimeRebaseModeInRead": "CORRECTED",
  "spark.sql.parquet.datetimeRebaseModeInWrite": "CORRECTED",
  "spark.sql.readSideCharPadding": "false",
};

/** A path for Hadoop, which reads it as a pattern. */
function hadoopPath(file: string): string {
  return file.replace(/[*?[\]{},\\]/g, "\\$&");
}

function partsIn(folder: string): string[] {
  return listFolder(folder)
    .filter((name) => /^part.*\.parquet$/.test(name))
    .map((name) => path.join(folder, name));
}

/**
 * Runs on a cluster that sees the warehouse at the same path as this machine does. Rows never pass through here:
 * Spark reads and writes the Parquet files, and `local` only reads their footers.
 */
export async function openSpark(address: string, root: string, scratch: string, local: DuckDbEngine): Promise<Engine> {
  const session = await connectToSpark(address);
  /** Attached tables that no SQL has read yet; most builds read only some. */
  const waiting = new Map<string, Table>();
  const held = new Map<string, string>();
  let folders = 0;
  const newFolder = (): string => path.join(scratch, `spark-${folders++}`);

  async function define(name: string, columns: Column[], pattern: string | undefined): Promise<void> {
    const schema = toSpark(columns.map((column) => `"${column.name}" ${column.type}`).join(", ")).sql;
    const body = pattern
      ? `(${schema}) USING parquet OPTIONS (path ${sparkString(`file:${pattern}`)})`
      : `AS SELECT ${toSpark(alignedColumns(columns, [])).sql} WHERE false`;
    await session.run(`CREATE OR REPLACE TEMPORARY VIEW ${viewName(name)} ${body}`);
  }

  async function defineTable(name: string, { columns, files }: Table): Promise<void> {
    const paths = files.map((file) => path.resolve(root, file.path));
    await define(
      name,
      columns,
      paths[0] &&
        `${hadoopPath(path.dirname(paths[0]))}/{${paths.map((file) => hadoopPath(path.basename(file))).join(",")}}`,
    );
  }

  async function translate(sql: string): Promise<string> {
    const { sql: translated, tables } = toSpark(sql);
    for (const name of tables) {
      const table = waiting.get(name);
      if (waiting.delete(name) && table) await defineTable(name, table);
    }
    return translated;
  }

  async function columns(sql: string): Promise<Column[]> {
    const described = await session.run(`DESCRIBE QUERY ${await translate(sql)}`);
    return described.map((row) => ({
      name: row.col_name as string,
      type: storedType(fromSparkType(row.data_type as string)),
    }));
  }

  async function writeFolder(sql: string): Promise<{ folder: string; found: Column[] }> {
    const [folder, found] = [newFolder(), await columns(sql)];
    const select = await translate(`SELECT ${alignedColumns(found, found)} FROM (${sql}\n) AS result`);
    await session.run(`INSERT OVERWRITE DIRECTORY ${sparkString(`file:${folder}`)} USING parquet ${select}`);
    if (!fs.existsSync(folder))
      throw new AssayError(
        `Spark wrote to a disk that this machine does not see. Mount ${root} at the same path on every node.`,
      );
    return { folder, found };
  }

  async function rowsIn(file: string): Promise<number> {
    const footer = await firstRow(local, `SELECT num_rows FROM parquet_file_metadata(${literal(exactPath(file))})`);
    return Number(footer.num_rows);
  }

  /** Moves the files that Spark wrote into a table's own folder. */
  async function adopt(files: string[], stem: string): Promise<DataFile[]> {
    const adopted: DataFile[] = [];
    for (const [index, file] of files.entries()) {
      const rows = await rowsIn(file);
      if (rows === 0) continue;
      const stored = `${stem}-${index}.parquet`;
      const target = path.resolve(root, stored);
      fs.mkdirSync(path.dirname(target), { recursive: true });
      fs.renameSync(file, target);
      flush(target);
      adopted.push({ path: stored, bytes: fs.statSync(target).size, rows });
    }
    return adopted;
  }

  async function write(sql: string, stem: string): Promise<Table> {
    const { folder, found } = await writeFolder(sql);
    const files = await adopt(partsIn(folder), stem);
    remove(folder);
    return { columns: found, files };
  }

  /** MERGE INTO commits at once, so it runs on a shallow copy; the real log follows when the whole build does. */
  async function merge(target: Table, source: string, key: string[], stem: string): Promise<Table> {
    const incoming = `SELECT * FROM ${tableSql(source)}`;
    if (target.files.length === 0) return write(incoming, stem);
    const [folder, found] = [newFolder(), await columns(incoming)];
    syncDeltaLog(
      folder,
      { columns: found, files: target.files },
      (file) => pathToFileURL(path.resolve(root, file)).href,
    );
    const rest = await translate(
      `AS old USING ${tableSql(source)} AS new ON ${sameValues("old", "new", key)} WHEN MATCHED THEN UPDATE SET * WHEN NOT MATCHED THEN INSERT *`,
    );
    await session.run(`MERGE INTO delta.${sparkName(`file:${folder}`)} ${rest}`).catch((error: unknown) => {
      throw new AssayError(
        `${messageOf(error)}\nMerging needs Delta Lake on the cluster, with its session extension and catalog.`,
      );
    });
    const live = new Set(replay(commitFiles(folder)).live.keys());
    const kept = target.files.filter((file) => live.delete(path.basename(file.path)));
    return {
      columns: found,
      files: [
        ...kept,
        ...(await adopt(
          [...live].map((name) => path.join(folder, name)),
          stem,
        )),
      ],
    };
  }

  async function release(name: string): Promise<void> {
    const folder = held.get(name);
    if (held.delete(name) && folder) remove(folder);
  }

  const engine: Engine = {
    columns,
    write,
    merge,
    release,
    close: session.close,
    rows: async (sql) => session.run(await translate(sql)),
    async attach(name, table) {
      waiting.set(name, table);
    },
    async view(name, sql) {
      await session.run(`CREATE OR REPLACE TEMPORARY VIEW ${viewName(name)} AS ${await translate(sql)}`);
    },
    // Written out and not cached, so that it survives a lost executor and does not lengthen every later plan.
    async hold(name, sql) {
      const { folder, found } = await writeFolder(sql);
      await release(name);
      held.set(name, folder);
      // Most work tables are empty, and Spark leaves out of its plans whatever it knows to be so.
      const rows = await Promise.all(partsIn(folder).map(rowsIn));
      await define(name, found, rows.some(Boolean) ? hadoopPath(folder) : undefined);
    },
  };
  try {
    for (const [name, value] of Object.entries(SETTINGS)) await session.run(`SET ${name}=${value}`);
  } catch (error) {
    await session.close();
    throw error instanceof AssayError ? error : new AssayError(`${address} refused the session. ${messageOf(error)}`);
  }
  return engine;
}

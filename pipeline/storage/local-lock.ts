import fs from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { DuckDBInstance } from "@duckdb/node-api";
import { messageOf } from "../errors";
import { remove } from "../files";

const HELD_ELSEWHERE = /Could not set lock|used by another process/;
const DAMAGED =
  /not a valid DuckDB database|Corrupt database|Could not read enough bytes|version number/;

/**
 * Made aside and then linked, so that a kill cannot leave half a file for the next run to trip on.
 */
async function createLockFile(file: string): Promise<void> {
  const temporary = `${file}.${process.pid}`;
  remove(temporary);
  try {
    (await DuckDBInstance.create(temporary)).closeSync();
    try {
      fs.linkSync(temporary, file);
    } catch {
      // Another run was first, or the file system has no links.
      if (!fs.existsSync(file)) fs.renameSync(temporary, file);
    }
  } finally {
    remove(temporary);
  }
}

/**
 * Takes the operating system's lock, by holding an empty DuckDB file open. It ends with the
 * process, however that dies, so it is never stale.
 */
export async function lockFile(file: string, onWait: () => void): Promise<() => void> {
  if (!fs.existsSync(file)) await createLockFile(file);
  for (let attempt = 0; ; attempt++) {
    try {
      const holder = await DuckDBInstance.create(file);
      return () => holder.closeSync();
    } catch (error) {
      // The file holds nothing, so one that is damaged is simply made anew.
      if (attempt === 0 && DAMAGED.test(messageOf(error))) {
        remove(file);
        await createLockFile(file);
        continue;
      }
      if (!HELD_ELSEWHERE.test(messageOf(error))) throw error;
      if (attempt === 0) onWait();
      await sleep(200);
    }
  }
}

import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { DuckDBInstance } from "@duckdb/node-api";
import { messageOf } from "../errors";
import { remove } from "../files";
import { checkFormat, stampFormat } from "./format";

const HELD_ELSEWHERE = /Could not set lock|used by another process/;

/** Made aside and then linked, so that a kill cannot leave half a file for the next run to trip on. */
async function createLockFile(file: string): Promise<void> {
  const temporary = `${file}.${process.pid}`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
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

async function acquire(file: string, onWait: () => void): Promise<DuckDBInstance> {
  if (!fs.existsSync(file)) await createLockFile(file);
  for (let attempt = 0; ; attempt++) {
    try {
      return await DuckDBInstance.create(file);
    } catch (error) {
      if (!HELD_ELSEWHERE.test(messageOf(error))) throw error;
      if (attempt === 0) onWait();
      await sleep(200);
    }
  }
}

/** The system's locks are per process, so work within this one queues here. */
let queue: Promise<unknown> = Promise.resolve();

/**
 * Runs work as the only writer of an output folder. The lock is the operating system's, taken by holding an
 * empty DuckDB file open: it ends with the process, however that dies, so it is never stale.
 */
export function withWriteLock<T>(
  out: string,
  progress: ((line: string) => void) | undefined,
  work: () => Promise<T>,
): Promise<T> {
  const run = async (): Promise<T> => {
    checkFormat(out);
    const lock = await acquire(path.join(out, "warehouse", ".lock"), () =>
      progress?.(`Waiting for another build in ${out} to finish…`),
    );
    try {
      checkFormat(out);
      stampFormat(out);
      return await work();
    } finally {
      lock.closeSync();
    }
  };
  const result = queue.then(run);
  queue = result.catch(() => undefined);
  return result;
}

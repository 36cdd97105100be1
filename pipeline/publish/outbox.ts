import fs from "node:fs";
import path from "node:path";
import { entry } from "../../lib/collections";
import type { PublishedFile } from "../../lib/model/manifest";
import { literal } from "../../lib/sql-text";
import type { PublishContext } from "../build/context";
import { flush, hashFile } from "../files";
import { paddedId } from "../warehouse/warehouse";

/** Collects a report's data files. They are kept in the warehouse, so that a site can always be laid out again. */
export interface Outbox {
  /** Path in the report's folder of the site -> path in the warehouse. */
  files: Record<string, string>;
  addParquet(name: string, sql: string): Promise<PublishedFile>;
  /** Several at a time, since each small file keeps only one thread busy. */
  addParquets(name: string, queries: string[]): Promise<PublishedFile[]>;
  addJson(name: string, value: unknown): Promise<string>;
  /** Carries over a file of the last publication. */
  keep(sitePath: string): void;
  locate(sitePath: string): string;
}

/** Node's pool has four threads, and hashing needs one. */
const WRITERS = 3;

export function openOutbox({ warehouse, draft, local, scratch }: PublishContext): Outbox {
  const earlier = draft.publication?.files ?? {};
  const files: Record<string, string> = {};
  let written = 0;
  const nextTemporary = (): string => path.join(scratch, `outgoing-${written++}`);

  async function add(name: string, extension: string, temporary: string): Promise<string> {
    const fileName = `${name}-${await hashFile(temporary)}.${extension}`;
    const sitePath = `data/${fileName}`;
    const stored = files[sitePath] ?? earlier[sitePath] ?? `published/part-${paddedId(draft.id)}-${fileName}`;
    const target = path.join(warehouse.folder, stored);
    if (!fs.existsSync(target)) {
      fs.mkdirSync(path.dirname(target), { recursive: true });
      flush(temporary);
      fs.renameSync(temporary, target);
    }
    files[sitePath] = stored;
    return sitePath;
  }

  async function addParquet(name: string, sql: string, connection = local.session.connection): Promise<PublishedFile> {
    const temporary = nextTemporary();
    const { rowsChanged } = await connection.run(
      `COPY (${sql}) TO ${literal(temporary)} (FORMAT parquet, COMPRESSION zstd, PARQUET_VERSION v2, WRITE_BLOOM_FILTER false)`,
    );
    const bytes = fs.statSync(temporary).size;
    return { path: await add(name, "parquet", temporary), bytes, rows: rowsChanged };
  }

  return {
    files,
    addParquet,
    async addParquets(name, queries) {
      const added: PublishedFile[] = [];
      const queue = [...queries.entries()];
      const work = async (): Promise<void> => {
        const connection = await local.session.instance.connect();
        try {
          for (let next = queue.shift(); next; next = queue.shift())
            added[next[0]] = await addParquet(`${name}-${next[0] + 1}`, next[1], connection);
        } finally {
          connection.closeSync();
        }
      };
      const outcomes = await Promise.allSettled(Array.from({ length: WRITERS }, work));
      for (const outcome of outcomes) if (outcome.status === "rejected") throw outcome.reason;
      return added;
    },
    addJson(name, value) {
      const temporary = nextTemporary();
      fs.writeFileSync(temporary, JSON.stringify(value));
      return add(name, "json", temporary);
    },
    keep(sitePath) {
      files[sitePath] = entry(earlier, sitePath);
    },
    locate: (sitePath) => path.join(warehouse.folder, entry(files, sitePath)),
  };
}

import fs from "node:fs";
import path from "node:path";
import { entry } from "../../lib/collections";
import type { PublishedFile } from "../../lib/model/manifest";
import { literal } from "../../lib/sql-text";
import type { BuildContext } from "../build/context";
import { firstRow } from "../engines/engine";
import { flush, hashFile } from "../files";
import { paddedId } from "../warehouse/warehouse";

/** Collects a report's data files. They are kept in the warehouse, so that a site can always be laid out again. */
export interface Outbox {
  /** Path in the report's folder of the site -> path in the warehouse. */
  files: Record<string, string>;
  addParquet(name: string, sql: string): Promise<PublishedFile>;
  addJson(name: string, value: unknown): Promise<string>;
  /** Carries over a file of the last publication. */
  keep(sitePath: string): void;
  locate(sitePath: string): string;
}

export function openOutbox({ warehouse, draft, local, scratch }: BuildContext): Outbox {
  const earlier = draft.publication?.files ?? {};
  const files: Record<string, string> = {};
  const temporary = path.join(scratch, "outgoing");

  async function add(name: string, extension: string): Promise<string> {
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

  return {
    files,
    async addParquet(name, sql) {
      const { Count } = await firstRow(
        local,
        `COPY (${sql}) TO ${literal(temporary)} (FORMAT parquet, COMPRESSION zstd)`,
      );
      const bytes = fs.statSync(temporary).size;
      return { path: await add(name, "parquet"), bytes, rows: Number(Count) };
    },
    addJson(name, value) {
      fs.writeFileSync(temporary, JSON.stringify(value));
      return add(name, "json");
    },
    keep(sitePath) {
      files[sitePath] = entry(earlier, sitePath);
    },
    locate: (sitePath) => path.join(warehouse.folder, entry(files, sitePath)),
  };
}

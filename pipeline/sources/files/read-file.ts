import { entry } from "../../../lib/collections";
import { needsReading } from "../../batches/plan";
import { AssayError } from "../../errors";
import { hashFile } from "../../files";
import { isStatementFormat } from "../../reading/containers/file-names";
import type { SourceFile } from "../../reading/containers/source-file";
import { journalOf } from "../../reading/formats/sqlite";
import { openTable } from "../../reading/open-table";
import { readRows } from "../../reading/read-rows";
import { type Arrival, type Reader, readingOf } from "../arrival";

async function hashOf({ path, format }: SourceFile): Promise<string> {
  const journal = format === "sqlite" && journalOf(path);
  return (await hashFile(path)) + (journal ? await hashFile(journal) : "");
}

/**
 * Undefined for a file that bronze already has. `standsAlone` is for a source beside which no other
 * has a file.
 */
export async function readFile(
  { bench, settings, source, batches }: Reader,
  file: SourceFile,
  standsAlone: boolean,
): Promise<Arrival | undefined> {
  const origin = {
    file: file.name,
    hash: await hashOf(file),
    reading: readingOf(settings, source),
  };
  if (!needsReading(batches, origin)) return undefined;
  const open = await openTable(bench, file, source, entry(settings.sources, source.name));
  if (!open) throw new AssayError(`${file.name} is empty. It needs at least a header row.`);
  const rows = await readRows(bench, { ...open, standsAlone });
  return { rows, origin, isBalanceDerived: isStatementFormat(file.format) };
}

import { entry } from "../../lib/collections";
import type { BuildContext } from "../build/context";
import type { Source } from "../domain/domain";
import { AssayError } from "../errors";
import { fingerprint, hashFile } from "../files";
import { isFileName, isStatementFormat } from "../reading/containers/file-names";
import type { SourceFile } from "../reading/containers/source-file";
import { journalOf } from "../reading/formats/sqlite";
import { openTable } from "../reading/open-table";
import { readRows } from "../reading/read-rows";
import { latestOfEachFile } from "../silver/retired-batches";
import { appendBatch, prepareBronze } from "./bronze";
import { loadDatabase } from "./databases/load-database";
import { discover } from "./discover";
import { refitBatches } from "./refit";
import { noticeRemovedSources, resumeSource } from "./removed-sources";

/** All that decides how a source's bytes become rows. When it changes, the same file is read again. */
function readingOf({ settings }: BuildContext, source: Source): string {
  const { columns, date_order, decimal_mark, encoding, language } = entry(settings.sources, source.name);
  const declared = source.columns.map(({ name, type, aliases, format }) => [name, type, aliases, format]);
  const usual = source.columns.flatMap((column) => {
    const convention = column.date_order ?? column.decimal_mark;
    return convention && `${column.name} ${convention}`;
  });
  // Only what is set counts, so that a new kind of setting does not make every warehouse read its files again.
  const others = [language, source.encoding, source.statement, ...usual].filter(Boolean);
  return fingerprint(declared, columns, date_order, decimal_mark, encoding, ...others);
}

async function hashOf({ path, format }: SourceFile): Promise<string> {
  const journal = format === "sqlite" && journalOf(path);
  return (await hashFile(path)) + (journal ? await hashFile(journal) : "");
}

/** `standsAlone` is for a source beside which no other has a file. */
export async function loadFile(
  context: BuildContext,
  file: SourceFile,
  source: Source,
  standsAlone = false,
): Promise<void> {
  const origin = { file: file.name, hash: await hashOf(file), reading: readingOf(context, source) };
  const last = entry(context.draft.sources, source.name).batches.findLast((batch) => batch.file === file.name);
  if (last?.hash === origin.hash && last.reading === origin.reading) return;

  const open = await openTable(context, file, source, entry(context.settings.sources, source.name));
  if (!open) throw new AssayError(`${file.name} is empty. It needs at least a header row.`);
  const rows = await readRows(context, { ...open, standsAlone });
  await appendBatch(context, source, rows, origin, { isBalanceDerived: isStatementFormat(file.format) });
}

/** Whoever sets `load: replace` may well expect a file's rows to go with the file. */
function noticeAbsentFiles({ draft, settings, notices }: BuildContext, source: Source, present: string[]): void {
  if (settings.sources[source.name]?.load !== "replace") return;
  const absent = latestOfEachFile(entry(draft.sources, source.name)).flatMap(({ file, rows }) =>
    rows > 0 && isFileName(file) && !present.includes(file) ? file : [],
  );
  if (absent.length === 0) return;
  notices.push(
    `No longer in the folder, but still counted: ${absent.slice(-5).join(", ")}${absent.length > 5 ? ` and ${absent.length - 5} more` : ""}. ` +
      "To withdraw a file, leave it there with its header alone, or build with --full-refresh.",
  );
}

/** Appends every new or changed file of a folder to bronze. */
export async function loadBronze(context: BuildContext, folder: string): Promise<void> {
  const { domain, settings, draft, notices } = context;
  const isKnown = (file: SourceFile, { name }: Source): boolean =>
    Boolean(draft.sources[name]?.batches.some((batch) => batch.file === file.name));
  const discovery = await discover({ domain, settings, bench: context, isKnown }, folder);
  for (const source of domain.sources) {
    const files = discovery.assignments.filter((one) => one.source === source).map(({ file }) => file);
    const names = files.map(({ name }) => name);
    await resumeSource(context, source, names);
    await prepareBronze(context, source);
    const { database, topic } = entry(settings.sources, source.name);
    if (topic) await (await import("./kafka/load-topic")).loadTopic(context, source, topic);
    if (database) await loadDatabase(context, source, database, readingOf(context, source));
    for (const file of files) await loadFile(context, file, source, files.length === discovery.assignments.length);
    await refitBatches(context, source, readingOf(context, source));
    noticeAbsentFiles(context, source, names);
  }
  noticeRemovedSources(context);
  notices.push(...discovery.notices);
}

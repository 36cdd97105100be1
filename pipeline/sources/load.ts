import { entry } from "../../lib/collections";
import type { BuildContext } from "../build/context";
import type { Source } from "../domain/domain";
import { fingerprint, hashFile } from "../files";
import { latestOfEachFile } from "../silver/retired-batches";
import { appendBatch, prepareBronze } from "./bronze";
import { loadDatabase } from "./databases/load-database";
import { type Assignment, discover } from "./discover";
import { isFileName } from "./file-names";
import { headerRules } from "./header";
import { holdRawRows } from "./raw-rows";
import { openFile, whileReading } from "./read-file";
import { refitBatches } from "./refit";
import { noticeRemovedSources, resumeSource } from "./removed-sources";

/** All that decides how a source's bytes become rows. When it changes, the same file is read again. */
function readingOf({ settings }: BuildContext, source: Source): string {
  const { columns, date_order, decimal_mark, encoding } = entry(settings.sources, source.name);
  const declared = source.columns.map(({ name, type, aliases, format }) => [name, type, aliases, format]);
  return fingerprint(declared, columns, date_order, decimal_mark, encoding);
}

/** False when the file turns out to hold something else. */
export async function loadFile(context: BuildContext, file: Assignment, mustFit: boolean): Promise<boolean> {
  const { source } = file;
  const { columns, encoding } = entry(context.settings.sources, source.name);
  const origin = { file: file.name, hash: await hashFile(file.path), reading: readingOf(context, source) };
  const last = entry(context.draft.sources, source.name).batches.findLast((batch) => batch.file === file.name);
  if (last?.hash === origin.hash && last.reading === origin.reading) return true;

  const rules = headerRules(source, columns);
  const sheet = await openFile(context, file, source, rules.score, encoding);
  // A header that is nearly right is a mistake to report, not another table to pass over.
  const isOther = file.format !== "json" && !rules.fits(sheet.header) && rules.score(sheet.header) < 3;
  if (file.isDoubtful && !mustFit && isOther) return false;
  await appendBatch(context, source, sheet, await holdRawRows(context, source, file.name, sheet, rules), origin);
  return true;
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
  const { domain, settings, notices } = context;
  const { assignments, unread } = await discover(domain, settings, folder);
  for (const source of domain.sources) {
    const files = assignments.filter((file) => file.source === source);
    const names = files.map(({ name }) => name);
    await resumeSource(context, source, names);
    await prepareBronze(context, source);
    const { database, topic } = entry(settings.sources, source.name);
    if (topic) await (await import("./kafka/load-topic")).loadTopic(context, source, topic);
    if (database) await loadDatabase(context, source, database, readingOf(context, source));
    const passedOver: Assignment[] = [];
    for (const file of files)
      if (!(await whileReading(file, () => loadFile(context, file, false)))) passedOver.push(file);
    const [first] = passedOver;
    if (first && passedOver.length === files.length && !source.optional) {
      // Nothing else feeds this source, so this reads it after all or says what its header lacks.
      await whileReading(first, () => loadFile(context, first, true));
      passedOver.shift();
    }
    unread.push(...passedOver.map(({ name }) => name));
    await refitBatches(context, source, readingOf(context, source));
    noticeAbsentFiles(context, source, names);
  }
  noticeRemovedSources(context);
  if (unread.length > 0) notices.push(`Not read, since they match no source: ${unread.join(", ")}.`);
}

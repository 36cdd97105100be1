import { entry } from "../../lib/collections";
import { identifier } from "../../lib/sql-text";
import type { BuildContext } from "../build/context";
import { type Source, type SourceColumn, storedColumns } from "../domain/domain";
import { headerRules, squeeze } from "../reading/header";
import { detectConventions } from "../reading/values/detect";
import { bronzeIdsOf } from "../silver/folded-batches";
import { countedBatches, retiredBatches } from "../silver/retired-batches";
import { type Batch, holdsColumn, storedName } from "../warehouse/build-record";

/** A column is found by the header that its file had or, failing that, by a name that it has had since. */
function findColumns(batch: Batch, source: Source, renames: Record<string, string> = {}): Batch["storedAs"] {
  const { columns, sheet, storedAs = {} } = batch;
  const { match } = headerRules(source, renames);
  const header = sheet?.header ?? [];
  // A header that is set for newer files says nothing of a file that lacks it.
  const byHeader = [...match(header)].filter(
    ([position, { name }]) => !renames[name] || squeeze(renames[name]) === squeeze(header[position]),
  );
  const lastNames = columns.map(
    (stored) =>
      Object.keys(storedAs).find((name) => storedAs[name] === stored) ??
      (storedName(batch, stored) === stored ? stored : ""),
  );
  const found = new Map<string, string>();
  for (const [position, { name }] of [...byHeader, ...match(lastNames), ...match(columns)]) {
    const stored = columns[position] as string;
    if (!found.has(name) && ![...found.values()].includes(stored)) found.set(name, stored);
  }
  const moved = [...found].filter(([name, stored]) => stored !== name);
  return moved.length > 0 ? Object.fromEntries(moved) : undefined;
}

/** Reads the source's bronze table as `work.stored`. */
async function detectAgain(
  { local, settings }: BuildContext,
  source: Source,
  batch: Batch,
  column: SourceColumn,
  isUnattended: boolean,
): Promise<void> {
  const stored = storedName(batch, column.name);
  const position = batch.columns.indexOf(stored);
  const known = batch.conventions[stored];
  if (position < 0 || known?.isUnsettled) return;
  const given = entry(settings.sources, source.name);
  const { conventions } = await detectConventions(local, {
    from: `(SELECT ${identifier(stored)} AS ${identifier(column.name)}, _row, _error FROM work.stored
      WHERE _batch IN (${bronzeIdsOf(batch).join(", ")}))`,
    columns: source.columns,
    isUnattended,
    file: batch.file,
    layout: batch.columns.map((_, index) => (index === position ? column.name : undefined)),
    sheet: { header: batch.columns, ...batch.sheet },
    // What was settled when the file came still holds for it.
    settings: {
      ...given,
      decimal_mark: known?.decimal ?? given.decimal_mark,
      date_order: known?.order ?? given.date_order,
    },
  });
  const found = conventions[column.name];
  if (found) batch.conventions[stored] = { ...known, ...found };
}

function noticeStoredSecrets({ draft, notices }: BuildContext, source: Source): void {
  const { batches } = entry(draft.sources, source.name);
  const stored = source.columns.filter(
    ({ name, type }) => type === "secret" && batches.some((batch) => holdsColumn(batch, name)),
  );
  if (stored.length === 0) return;
  notices.push(
    `bronze.${source.name} still holds ${stored.map(({ name }) => name).join(", ")} from earlier loads. To delete it, build with --full-refresh, then vacuum with --keep 1.`,
  );
}

/**
 * Applies renamed, retyped and newly declared columns to earlier batches, whose files may be long gone.
 * `reading` stands for the columns and settings as they are now.
 */
export async function refitBatches(context: BuildContext, source: Source, reading: string): Promise<void> {
  const state = entry(context.draft.sources, source.name);
  const before = state.fittedTo;
  const columns = storedColumns(source);
  state.fittedTo = { reading, types: Object.fromEntries(columns.map(({ name, type }) => [name, type])) };
  if (!before || before.reading === reading) return;

  const settings = entry(context.settings.sources, source.name);
  const replaced = retiredBatches(state, settings.load === "replace");
  await context.local.attach("work.stored", entry(context.draft.tables, `bronze.${source.name}`));
  for (const batch of countedBatches(state).filter(({ id }) => id <= state.mergedThrough)) {
    const earlier = { storedAs: batch.storedAs };
    // A topic's header already has the columns' own names.
    batch.storedAs = findColumns(batch, source, batch.offsets ? {} : settings.columns);
    for (const column of columns) {
      const isSame =
        before.types[column.name] === column.type &&
        storedName(earlier, column.name) === storedName(batch, column.name);
      if (!isSame)
        await detectAgain(context, source, batch, column, Boolean(batch.offsets) || replaced.includes(batch));
    }
  }
  state.rules = "";
  noticeStoredSecrets(context, source);
}

import { entry } from "../../lib/collections";
import type { BuildContext } from "../build/context";
import { type Source, storedColumns } from "../domain/domain";
import { hasColumn } from "../engines/engine";
import { headerRules, MESSAGE_COLUMNS, VERSION_COLUMN } from "../reading/header";
import type { Batch } from "../warehouse/build-record";
import { countedBatches } from "./retired-batches";

export const ORIGIN = ["_file", "_row", "_batch"];

/** Whether a declared column is read from this column of bronze. It may be private, so it must not flow on as well. */
export function isTaken({ storedAs = {} }: Pick<Batch, "storedAs">, column: string): boolean {
  return Object.values(storedAs).includes(column);
}

/** Columns that arrived in a file without being declared. They flow on as text. */
export function extraColumns({ draft, settings }: BuildContext, source: Source): string[] {
  const { isSecret } = headerRules(source, settings.sources[source.name]?.columns);
  const batches = countedBatches(entry(draft.sources, source.name));
  const loose = new Set(batches.flatMap((batch) => batch.columns.filter((name) => !isTaken(batch, name))));
  const names = entry(draft.tables, `bronze.${source.name}`).columns.map(({ name }) => name);
  return names.filter(
    (name) =>
      loose.has(name) &&
      !name.startsWith("_") &&
      !isSecret(name) &&
      !source.columns.some((column) => column.name === name),
  );
}

/** The columns that only rows from a topic have. */
export function messageColumns({ draft }: BuildContext, source: Source): string[] {
  return MESSAGE_COLUMNS.filter((name) => hasColumn(entry(draft.tables, `bronze.${source.name}`).columns, name));
}

/** The columns of a source's silver table, before any `_code` of a country. */
export function silverColumns(context: BuildContext, source: Source): string[] {
  const version = messageColumns(context, source).filter((name) => name === VERSION_COLUMN);
  return [...storedColumns(source).map(({ name }) => name), ...extraColumns(context, source), ...ORIGIN, ...version];
}

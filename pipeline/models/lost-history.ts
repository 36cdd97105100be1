import { plural } from "../../lib/text";
import type { BuildContext } from "../build/context";
import { countRows, hasColumn, type Table } from "../engines/engine";
import { HISTORY_COLUMNS } from "./history";

/** History cannot be made again from bronze, so whoever drops some of it must learn so while a restore still can. */
export async function noticeLostHistory(
  { draft, engine, notices }: BuildContext,
  before: Record<string, Table>,
): Promise<void> {
  for (const [name, table] of Object.entries(before)) {
    const now = draft.tables[name]?.columns ?? [];
    const lost = table.columns.map((column) => column.name).filter((column) => !hasColumn(now, column));
    if (lost.length === 0 || !HISTORY_COLUMNS.every((column) => hasColumn(table.columns, column))) continue;
    await engine.attach("work.earlier", table);
    const closed = await countRows(engine, "work.earlier WHERE end_date IS NOT NULL");
    if (closed === 0) continue;
    const what = lost.includes("end_date") ? "" : `the ${lost.join(" and ")} of `;
    notices.push(
      `${name} has lost ${what}${plural(closed, "earlier version")}, which undoing the change will not bring back. ` +
        `If that is a mistake, restore build ${draft.id - 1} before a vacuum deletes it.`,
    );
  }
}

import path from "node:path";
import type { Report } from "../../lib/model/report";
import type { Domain } from "../domain/domain";
import type { Variables } from "../domain/template";
import type { DuckDbEngine } from "../engines/duckdb";
import type { Engine } from "../engines/engine";
import type { Settings } from "../sources/settings";
import type { Build, StoredTable } from "../warehouse/build-record";
import { newFileStem, type Warehouse } from "../warehouse/warehouse";

/** What the stages of one build share. */
export interface BuildContext {
  domain: Domain;
  settings: Settings;
  warehouse: Warehouse;
  /** Runs silver, gold and the checks. */
  engine: Engine;
  /** Reads files and writes the site, whichever engine runs the rest. */
  local: DuckDbEngine;
  /** The build so far. It starts as a copy of the last good one. */
  draft: Build;
  /** An empty folder that is deleted afterwards. */
  scratch: string;
  /** Things that the summary must mention. */
  notices: string[];
  /** Where new tables go, if they are not to be part of the warehouse. */
  newFilesIn?: string;
}

/** What publishing needs, be it of a whole build or of one user's slice. */
export interface PublishContext extends Pick<BuildContext, "warehouse" | "engine" | "local" | "draft" | "scratch"> {
  report: Report;
}

export function variablesOf({ settings, draft }: BuildContext): Variables {
  return { ...settings.thresholds, as_of: `DATE '${draft.asOf}'` };
}

export function stemFor({ draft, newFilesIn = "" }: BuildContext, table: string): string {
  return path.posix.join(newFilesIn, newFileStem(table, draft.id));
}

/** Puts a table into the draft, where later SQL can read it. */
export async function store({ draft, engine }: BuildContext, name: string, table: StoredTable): Promise<void> {
  draft.tables[name] = table;
  await engine.attach(name, table);
}

/** What identifies the present content of some tables: their files never change. */
export function contentOf({ draft }: Pick<BuildContext, "draft">, names: readonly string[]): unknown[] {
  return names.map((name) => [draft.tables[name]?.columns, draft.tables[name]?.files.map((file) => file.path)]);
}
